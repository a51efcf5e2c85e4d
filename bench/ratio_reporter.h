// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <benchmark/benchmark.h>

#include <cstdio>
#include <map>

namespace gr::utra_pl::bench {

/// Prints the usual table, and keeps the CPU times, so that one run can give ratios.
class ratio_reporter : public benchmark::ConsoleReporter
{
public:
    ratio_reporter() : ConsoleReporter(OO_None) {}

    void ReportRuns(const std::vector<Run>& runs) override
    {
        ConsoleReporter::ReportRuns(runs);
        for (const Run& run : runs)
            if (run.run_type == Run::RT_Iteration)
                d_times[run.run_name.function_name] = run.GetAdjustedCPUTime();
    }

    /// In the benchmark's own unit; 0 if it did not run.
    double time_of(const std::string& name) { return d_times[name]; }

    void print_ratio(const std::string& name, const std::string& baseline)
    {
        if (time_of(name) > 0 && time_of(baseline) > 0)
            std::printf("%s is %.2f times as fast as %s\n",
                        name.c_str(),
                        time_of(baseline) / time_of(name),
                        baseline.c_str());
    }

private:
    std::map<std::string, double> d_times;
};

} // namespace gr::utra_pl::bench
