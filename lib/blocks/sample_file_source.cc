// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "dsp/sample_format.h"

#include <gnuradio/utra_pl/sample_file_source.h>

#include <filesystem>
#include <fstream>

namespace gr::utra_pl {
namespace {

class sample_file_source_impl : public sample_file_source
{
public:
    sample_file_source_impl(const std::string& path, const std::string& format)
        : gr::block("sample_file_source", no_streams(), complex_streams(1)),
          d_format(format),
          d_file(path, std::ios::binary)
    {
        if (!d_file)
            throw std::invalid_argument("cannot read " + path + ": " +
                                        std::generic_category().message(errno));
        if (std::filesystem::is_directory(path))
            throw std::invalid_argument("cannot read " + path + ": it is a directory");
        reserve_output(*this, 1 << 17);
    }

    int general_work(int noutput_items,
                     gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        const int wanted_bytes = noutput_items * d_format.sample_bytes();
        if (!d_format.is_native())
            d_bytes.resize(wanted_bytes);
        void* buffer = d_format.is_native() ? output_items[0] : d_bytes.data();
        const auto bytes = static_cast<int>(
            d_file.read(static_cast<char*>(buffer), wanted_bytes).gcount());
        if (d_file.bad())
            d_logger->error("the file could not be read to its end");
        else if (bytes % d_format.sample_bytes() != 0)
            d_logger->warn("the file's last sample is cut off, and is left out");

        const int count = bytes / d_format.sample_bytes();
        if (!d_format.is_native())
            d_format.convert(d_bytes.data(), as_samples(output_items)[0], count);
        return count > 0 ? count : WORK_DONE;
    }

private:
    dsp::sample_format d_format;
    std::ifstream d_file;
    std::vector<uint8_t> d_bytes;
};

} // namespace

sample_file_source::sptr sample_file_source::make(const std::string& path,
                                                  const std::string& format)
{
    return gnuradio::make_block_sptr<sample_file_source_impl>(path, format);
}

} // namespace gr::utra_pl
