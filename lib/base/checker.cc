// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"

#include <algorithm>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace gr::utra_pl {

std::string number_text(double value)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(13);
    text << value;
    return text.str();
}

void checker::require(bool holds, const std::string& complaint) const
{
    if (!holds)
        throw std::invalid_argument(d_owner + ": " + complaint);
}

void checker::range(const std::string& name, double value, double low, double high) const
{
    if (value >= low && value <= high)
        return;
    require(false,
            name + " is " + number_text(value) + "; it must be " + number_text(low) +
                ".." + number_text(high));
}

void checker::one_of(const std::string& name,
                     double value,
                     std::initializer_list<double> choices) const
{
    if (std::find(choices.begin(), choices.end(), value) != choices.end())
        return;
    std::string list;
    for (const double choice : choices)
        list += (list.empty() ? "" : ", ") + number_text(choice);
    require(false, name + " is " + number_text(value) + "; it must be one of " + list);
}

void checker::subset(const std::string& name,
                     const std::vector<int>& values,
                     int high) const
{
    require(!values.empty(),
            name + " is empty; it must hold some of 0.." + number_text(high));
    for (const int value : values) {
        range("an entry of " + name, value, 0, high);
        require(std::count(values.begin(), values.end(), value) == 1,
                name + " holds " + number_text(value) + " more than once");
    }
}

} // namespace gr::utra_pl
