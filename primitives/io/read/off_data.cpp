// The part of data_readers.hpp that reads Geomview's OFF files.
#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/read/data_readers.hpp"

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

    DataSource read(const Warn& warn) {
        // If the file has a line for every vertex and face, extra numbers on a vertex's line are ignored, as
        // some programs put colours there. Otherwise the records flow: several may share a line.
        const bool flows = lines_left() < vertices_ + faces_;
        if (flows && !words_.done()) take_count("the number of edges");
        read_vertices(flows);
        const bool faces_flow = flows && lines_left() + (words_.done() ? 0 : 1) < faces_;
        for (std::size_t f = 0; f < faces_; ++f) {
            if (!flows || words_.done()) next_line("all its faces");
            read_face(faces_flow);
        }
        raw_.end_colors();
        raw_.corrected = raw_.corrected || !raw_.plain_faces.empty();
        if (brightest_whole_ == 1)
            warn(
                "the faces' colours are whole numbers, which run to 255 in OFF, so 1 is nearly black; write "
                "1.0 for a "
                "full channel");
        if (try_next_line())
            warn(fmt::format("line {}: more follows all that the counts announce, and is ignored",
                             file_.locate(line_).line));
        return std::move(raw_);
    }

private:
    OffReader(const TextFile& file, std::string_view rest) : file_(file), rest_(rest) {}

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

    std::size_t lines_left() const {
        OffReader ahead(file_, rest_);
        std::size_t count = 0;
        while (ahead.try_next_line()) ++count;
        return count;
    }

    std::size_t words_left() const {
        std::size_t count = 0;
        for (CellCursor ahead = words_; !ahead.done(); ++count) ahead.take_text();
        return count;
    }

    /// Reads a face's colour, if three more words are on the line. Whole numbers run to 255, and decimals to 1,
    /// unless one of them exceeds 1.
    std::optional<Srgb8> take_face_color() {
        if (words_left() < 3) return std::nullopt;
        Vec3 color;
        bool whole = true;
        for (double& channel : color) {
            channel = words_.take_value().value_or(no_value);
            whole = whole && words_.cell().find_first_not_of("+0123456789") == std::string_view::npos;
        }
        if (whole) brightest_whole_ = std::max(brightest_whole_, color.maxCoeff());
        if (whole && color.maxCoeff() == 1) raw_.corrected = true;
        const double full = whole || (color.array() > 1).any() ? 255 : 1;
        return Srgb8{color_byte(color[0], full), color_byte(color[1], full), color_byte(color[2], full)};
    }

    /// Where some vertices' colours run to 255, those that are decimals up to 1 are brought to the same scale.
    void unify_colors(std::size_t first, std::size_t width) {
        const auto color_of = [&](std::size_t v) { return Eigen::Map<Vec3>(&raw_.values[v * width + first]); };
        double brightest = 0;
        for (std::size_t v = 0; v < vertices_; ++v) brightest = std::max(brightest, color_of(v).maxCoeff());
        for (const std::size_t v : decimal_vertices_) {
            if (brightest < least_bright_byte || !(color_of(v).maxCoeff() <= 1) || color_of(v).isZero(0))
                continue;
            color_of(v) *= 255;
            raw_.corrected = true;
        }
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

    /// With `flows`, a line may hold several vertices.
    void read_vertices(bool flows) {
        std::vector<std::string> names{"x", "y", "z"};
        names.resize(dimensions_);
        if (has('4')) names.emplace_back("w");
        if (has('N')) names.insert(names.end(), {"nx", "ny", "nz"});
        const std::size_t needed = names.size();
        if (has('C')) names.insert(names.end(), {"red", "green", "blue"});
        for (std::size_t v = 0; v < vertices_; ++v) {
            if (!flows || words_.done()) next_line("all its vertices");
            const std::size_t texture = has('S') ? 2 : 0;
            const bool has_alpha = flows && has('C') && words_left() % (names.size() + 1 + texture) == 0;
            bool decimal = false;
            for (std::size_t k = 0; k < names.size(); ++k) {
                raw_.values.push_back(
                    k >= needed && words_.done() ? no_value : take_number(file_, words_, "a vertex's numbers"));
                decimal =
                    decimal || (k >= needed && words_.cell().find_first_of(".,") != std::string_view::npos);
            }
            if (decimal) decimal_vertices_.push_back(v);
            for (std::size_t k = 0; flows && k < texture + (has_alpha ? 1 : 0) && !words_.done(); ++k)
                words_.take_text();
            double* const vertex = &raw_.values[v * names.size()];
            for (std::size_t k = 0; has('4') && k < dimensions_; ++k) vertex[k] /= vertex[dimensions_];
        }
        if (has('C')) unify_colors(needed, names.size());
        raw_.name_values(names);
    }

    /// With `flows`, what follows on the line is another face, and not a colour.
    void read_face(bool flows) {
        rows_.clear();
        for (std::size_t left = take_count("the number of a face's vertices"); left > 0; --left) {
            const double number = take_number(file_, words_, "the face's vertices");
            if (!is_index(number, vertices_)) file_.fail(words_.cell(), no_such_vertex(number, vertices_));
            rows_.push_back(static_cast<std::uint32_t>(number));
        }
        if (raw_.add_face(rows_)) raw_.color_face(flows ? std::nullopt : take_face_color());
        if (!flows) words_ = CellCursor(line_.substr(line_.size()));
    }

    const TextFile& file_;
    std::string_view rest_, line_, prefix_;
    CellCursor words_{""};
    std::size_t dimensions_ = 3, vertices_ = 0, faces_ = 0;
    DataSource raw_;
    std::vector<std::uint32_t> rows_;
    std::vector<std::size_t> decimal_vertices_;  // The vertices whose colours are written as decimals.
    // The highest channel among the face colours that are written as whole numbers.
    double brightest_whole_ = 0;
};

}  // namespace

DataSource read_off_data(const TextFile& file, const Warn& warn) {
    return OffReader(file).read(warn);
}

DataKind off_data_kind(const TextFile& file) {
    return OffReader(file).kind();
}

}  // namespace filigree
