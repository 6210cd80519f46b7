// Places a sheet's pictures, with their titles, labels and legends.
#pragma once

#include "renderer/batch/sheet_panels.hpp"

namespace filigree {

class SheetLayout {
public:
    /// Warns of labels that must be cut. If the sheet has a width, a text that does not fit is an InputError.
    SheetLayout(const SheetJob& job, const SheetPanels& sheet, const Warn& warn);

    /// The size of the sheet's text in pixels, unless its first scene gives one.
    int usual_size() const { return usual_size_; }
    /// There is a picture for each panel. Only their settings and annotations are used until the figure is
    /// written.
    Figure figure(const std::vector<Picture>& pictures, ImageFormat format) const;

private:
    bool shares_legends(const std::vector<Picture>& pictures, const Annotations& lead) const;
    /// Where the title of a panel starts, after its letter.
    static double title_indent(const SheetPanel& panel, const Pen& pen);
    void draw_heading(const SheetPanel& panel, Pen pen, const Rect& place, Marks& marks) const;
    TextMark label_mark(std::string label, const Pen& pen, double x, int top) const;

    const SheetJob& job_;
    const SheetPanels& sheet_;
    int width_ = 0, height_ = 0;  // The greatest width and height of any panel, in pixels.
    int usual_size_;
    int strip_ = 0, heading_ = 0;  // The heights of the strips below and above each panel.
    double label_size_, heading_size_;
};

}  // namespace filigree
