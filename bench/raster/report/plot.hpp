// Describes a line plot as plain data, and draws it with gnuplot.
#pragma once

#include <string>
#include <vector>

namespace filigree::bench {

struct PlotPoint {
    double x, y;
    double low = y, high = y;  ///< The ends of its error bar.
};

struct PlotLine {
    std::string label;  ///< If it is empty, the line is left out of the legend.
    std::string color;
    int marker = 7;  ///< gnuplot's point type.
    bool dashed = false;
    bool joined = true;
    std::vector<PlotPoint> points = {};
};

/// The vertical axis is always logarithmic.
struct Plot {
    std::string x_label, y_label;
    bool log_x = true;
    std::vector<PlotLine> lines = {};
    std::vector<std::string> categories = {};  ///< Names for x = 1, 2 and so on.
    std::vector<double> marks = {};            ///< Values of x that get a dotted rule.
};

/// Throws, saying what to install, unless gnuplot can be run.
void require_gnuplot();

/// A script that holds its data, and writes SVG to standard output. The plot must have a point.
std::string gnuplot_script(const Plot& plot);

/// Returns the SVG.
std::string run_gnuplot(const std::string& script);

}  // namespace filigree::bench
