// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

namespace gr::utra_pl {

/// Checks settings. A bad one throws std::invalid_argument with its name and its range.
class checker
{
public:
    explicit checker(std::string owner) : d_owner(std::move(owner)) {}

    /// Inclusive at both ends. NaN is out of every range.
    void range(const std::string& name, double value, double low, double high) const;
    void one_of(const std::string& name,
                double value,
                std::initializer_list<double> choices) const;

    /// At least one number, each in 0..high, none twice.
    void subset(const std::string& name, const std::vector<int>& values, int high) const;

    void require(bool holds, const std::string& complaint) const;

private:
    std::string d_owner;
};

/// The shortest plain form of a number, for messages.
std::string number_text(double value);

} // namespace gr::utra_pl
