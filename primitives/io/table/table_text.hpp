// Normalises the text of a table, so that each row is one line and no box is drawn around the cells.
#pragma once

#include <vector>

#include "primitives/text/text_file.hpp"

namespace filigree {

/// The normalised text. Every byte keeps its offset, so a part of text() can be located in the file. Most files
/// need no change, and are not copied.
class TableText {
public:
    /// A line break within quotes becomes `quoted_break`. A row that NumPy wrapped is joined, and the box that
    /// Polars draws becomes bars and blanks.
    TableText(const TextFile& file, const Warn& warn);
    TableText(const TableText&) = delete;
    TableText& operator=(const TableText&) = delete;

    const TextFile& file() const { return file_; }
    std::string_view text() const { return respelled_.empty() ? file_.text() : respelled_; }

    /// Where `part`, a view into text(), begins.
    Location locate(std::string_view part) const {
        return file_.locate(file_.text().substr(static_cast<std::size_t>(part.data() - text().data())));
    }
    [[noreturn]] void fail(std::string_view part, const std::string& cause) const {
        throw InputError(locate(part), cause);
    }

private:
    void respell(std::size_t at, std::string_view bytes);
    void join_quoted_lines(const Warn& warn);
    void unwrap_array();
    void remove_box();

    const TextFile& file_;
    std::string respelled_;
};

/// Splits text into chunks of whole lines, for threads to read. The boundaries depend on the text alone, and
/// not on the number of threads.
std::vector<std::string_view> split_into_chunks(std::string_view text);

}  // namespace filigree
