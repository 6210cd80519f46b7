// The part of data_readers.hpp that reads Geomview's OFF files.
#include <fmt/format.h>

#include <algorithm>

#include "primitives/formats/data_readers.hpp"

namespace filigree {
namespace {

class OffReader {
public:
    /// Reads the keyword, which is `[ST][C][N][4][n]OFF` or left out, and the counts.
    explicit OffReader(const TextFile& file) : file_(file), rest_(file.text()) {
        next_line("its counts");
        if (const std::size_t at = lower_case(line_).find("off"); at != std::string::npos) {
            prefix_ = line_.substr(0, at);
            if (line_.find("BINARY") != std::string_view::npos)
                file_.fail(line_, "binary OFF is not read; save it as text");
            // ModelNet's counts follow the keyword without a space.
            words_ = CellCursor(line_.substr(at + 3));
        }
        if (has('n')) dimensions_ = take_count("the number of dimensions");
        if (dimensions_ != 2 && dimensions_ != 3)
            file_.fail(line_, "the vertices must have two or three dimensions");
        vertices_ = take_count("the number of vertices");
        faces_ = take_count("the number of faces");
    }

    DataKind kind() const { return faces_ > 0 ? DataKind::faces : DataKind::points; }

    RawData read(const Warn& warn) {
        read_vertices();
        for (std::size_t f = 0; f < faces_; ++f) read_face();
        if (raw_.face_colors.size() != raw_.face_count()) raw_.face_colors.clear();
        if (try_next_line())
            warn(fmt::format("line {}: more follows all that the counts announce, and is ignored",
                             file_.locate(line_).line));
        return std::move(raw_);
    }

private:
    bool has(char letter) const { return prefix_.find(letter) != std::string_view::npos; }

    bool try_next_line() {
        while (!rest_.empty()) {
            line_ = take_whole_line(rest_);
            line_ = line_.substr(0, line_.find('#'));
            words_ = CellCursor(line_);
            if (!words_.done()) return true;
        }
        return false;
    }

    void next_line(std::string_view what) {
        if (!try_next_line())
            throw InputError(file_.end(), fmt::format("the file is cut short: it ends before {}", what));
    }

    std::size_t take_count(std::string_view what) {
        if (words_.done()) next_line(what);
        const double count = take_number(file_, words_, what);
        if (!(count >= 0) || count != std::floor(count))
            file_.fail(words_.cell(), fmt::format("expected {}, but found {}", what, in_quotes(words_.cell())));
        if (!is_index(count, file_.text().size() + 4)) {
            file_.fail(words_.cell(), fmt::format("the file is cut short, or {} is wrong: it cannot hold {}",
                                                  what, count_text(count)));
        }
        return static_cast<std::size_t>(count);
    }

    void read_vertices() {
        std::vector<std::string> names{"x", "y", "z"};
        names.resize(dimensions_);
        if (has('4')) names.emplace_back("w");
        if (has('N')) names.insert(names.end(), {"nx", "ny", "nz"});
        const std::size_t needed = names.size();
        if (has('C')) names.insert(names.end(), {"red", "green", "blue"});
        for (std::size_t v = 0; v < vertices_; ++v) {
            next_line("all its vertices");
            for (std::size_t k = 0; k < names.size(); ++k)
                raw_.values.push_back(
                    k >= needed && words_.done() ? no_value : take_number(file_, words_, "a vertex's numbers"));
            double* const vertex = &raw_.values[v * names.size()];
            for (std::size_t k = 0; has('4') && k < dimensions_; ++k) vertex[k] /= vertex[dimensions_];
        }
        raw_.name_values(names);
    }

    void read_face() {
        next_line("all its faces");
        rows_.clear();
        for (std::size_t left = take_count("the number of a face's vertices"); left > 0; --left) {
            const double number = take_number(file_, words_, "the face's vertices");
            if (!is_index(number, vertices_)) file_.fail(words_.cell(), no_such_vertex(number, vertices_));
            rows_.push_back(static_cast<std::uint32_t>(number));
        }
        if (!raw_.add_face(rows_)) return;
        Vec3 color;
        for (double& channel : color) {
            if (words_.done()) return;
            channel = words_.take_value().value_or(no_value);
        }
        const double full = (color.array() > 1).any() ? 255 : 1;
        raw_.face_colors.push_back(
            {color_byte(color[0], full), color_byte(color[1], full), color_byte(color[2], full)});
    }

    const TextFile& file_;
    std::string_view rest_, line_, prefix_;
    CellCursor words_{""};
    std::size_t dimensions_ = 3, vertices_ = 0, faces_ = 0;
    RawData raw_;
    std::vector<std::uint32_t> rows_;
};

}  // namespace

RawData read_off_data(const TextFile& file, const Warn& warn) {
    return OffReader(file).read(warn);
}

DataKind off_data_kind(const TextFile& file) {
    return OffReader(file).kind();
}

}  // namespace filigree
