// The part of data_readers.hpp that reads OBJ files as data: with colours and lines, but without the tags of a
// subdivision cage.
#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

class ObjDataReader {
public:
    ObjDataReader(const TextFile& file, const MaterialColors& materials)
        : file_(file), materials_(materials), rest_(file.text()) {}

    DataSource read(const Warn& warn) {
        while (!rest_.empty()) {
            next_line();
            const std::string_view keyword = words_.take_text();
            if (keyword == "v") {
                read_vertex();
            } else if (keyword == "vn") {
                read_normal();
            } else if (keyword == "f" || keyword == "l" || keyword == "p") {
                read_element(keyword);
            } else if (keyword == "usemtl") {
                use_material(keyword);
            } else if (keyword == "curv" || keyword == "surf") {
                free_form_ = keyword;
            }
        }
        if (highest_ > vertex_count()) {
            file_.fail(highest_word_, fmt::format("there is no vertex {}: the file has {} vertices",
                                                  in_quotes(highest_word_), vertex_count()));
        }
        if (!free_form_.empty())
            warn(fmt::format("line {}: free-form curves and surfaces are ignored",
                             file_.locate(free_form_).line));
        if (!unknown_material_.empty())
            warn(fmt::format("line {}: the MTL file gives no colour for {}, so its faces are plain",
                             file_.locate(unknown_material_).line, in_quotes(unknown_material_)));
        raw_.end_colors();
        describe_columns();
        return std::move(raw_);
    }

private:
    std::size_t vertex_count() const { return positions_.size() / 3; }

    void next_line() {
        std::string_view line = take_whole_line(rest_);
        line = line.substr(0, line.find('#'));
        const std::size_t last = line.find_last_not_of(" \t\r");
        continued_ = last != std::string_view::npos && line[last] == '\\';
        words_ = CellCursor(line.substr(0, continued_ ? last : line.size()));
    }

    /// Whether the statement has another word. A backslash at the end of a line continues it on the next.
    bool has_more() {
        while (words_.done() && continued_ && !rest_.empty()) next_line();
        return !words_.done();
    }

    double coordinate() {
        has_more();
        return take_number(file_, words_, "three coordinates");
    }

    /// After x, y and z may come a weight; or a colour, with or without alpha.
    void read_vertex() {
        for (int axis = 0; axis < 3; ++axis) positions_.push_back(coordinate());
        std::array<double, 3> color{};
        for (double& channel : color) {
            if (!has_more()) return;
            channel = words_.take_value().value_or(no_value);
        }
        colors_.resize(positions_.size() - 3, no_value);
        for (const double channel : color) colors_.push_back(channel);
    }

    /// A material's name may hold blanks and #, as in `Material #25`.
    void use_material(std::string_view keyword) {
        std::string_view after = file_.text().substr(
            static_cast<std::size_t>(keyword.data() - file_.text().data()) + keyword.size());
        const std::string_view name = strip_blanks(take_line(after, ""));
        auto found = materials_.find(name);
        if (found == materials_.end()) found = materials_.find(strip_blanks(name.substr(0, name.find('#'))));
        color_ = found != materials_.end() ? std::optional(found->second) : std::nullopt;
        // Blender writes these names for no material.
        const bool is_none = name == "None" || name == "(null)";
        if (!color_ && !is_none && !materials_.empty() && unknown_material_.empty()) unknown_material_ = name;
    }

    void read_normal() {
        for (int axis = 0; axis < 3; ++axis)
            normals_.push_back(has_more() ? words_.take_value().value_or(no_value) : no_value);
    }

    void read_element(std::string_view keyword) {
        rows_.clear();
        while (has_more()) {
            const std::string_view corner = words_.take_text();
            const std::string_view word = corner.substr(0, corner.find('/'));
            const double number = CellCursor(word).take_value().value_or(no_value);
            const double row = number < 0 ? static_cast<double>(vertex_count()) + number : number - 1;
            if (!is_index(row, max_data_rows))
                file_.fail(corner, fmt::format("there is no vertex {}; they count from 1", in_quotes(word)));
            rows_.push_back(static_cast<std::uint32_t>(row));
            // A vertex may come after the face that uses it.
            if (rows_.back() < highest_) continue;
            highest_ = rows_.back() + 1;
            highest_word_ = word;
        }
        if (keyword == "f" && rows_.size() < 3 && rest_.empty() && !file_.text().ends_with('\n'))
            file_.fail(keyword, "the file is cut short: its last face has fewer than three vertices");
        if (keyword == "f" && raw_.add_face(rows_) && !materials_.empty()) raw_.color_face(color_);
        if (keyword == "l") raw_.add_path(rows_);
    }

    void describe_columns() {
        raw_.rows = vertex_count();
        // In a mesh, normals are indexed by the faces' corners. Only in a point cloud do they match the
        // vertices one to one, so only then are they kept.
        if (normals_.size() != positions_.size() || raw_.face_count() > 0) normals_ = {};
        if (!colors_.empty()) colors_.resize(positions_.size(), no_value);
        raw_.values = std::move(positions_);
        raw_.values.insert(raw_.values.end(), colors_.begin(), colors_.end());
        raw_.values.insert(raw_.values.end(), normals_.begin(), normals_.end());
        const double* first = raw_.values.data();
        const auto add = [&](const std::array<const char*, 3>& names) {
            for (std::size_t k = 0; k < 3; ++k)
                raw_.columns.push_back(
                    {names[k], {}, reinterpret_cast<const char*>(first + k), 3 * sizeof(double)});
            first += 3 * raw_.rows;
        };
        if (raw_.rows > 0) add({"x", "y", "z"});
        if (!colors_.empty()) add({"red", "green", "blue"});
        if (!normals_.empty()) add({"nx", "ny", "nz"});
    }

    const TextFile& file_;
    const MaterialColors& materials_;
    std::optional<Srgb8> color_;
    std::string_view rest_;
    CellCursor words_{""};
    bool continued_ = false;
    DataSource raw_;
    Buffer<double> positions_, colors_, normals_;
    std::vector<std::uint32_t> rows_;
    std::size_t highest_ = 0;  // The highest vertex number that is used, counted from 1.
    std::string_view highest_word_, free_form_, unknown_material_;
};

}  // namespace

DataSource read_obj_data(const TextFile& file, const MaterialColors& materials, const Warn& warn) {
    return ObjDataReader(file, materials).read(warn);
}

DataKind obj_data_kind(const TextFile& file) {
    DataKind kind = DataKind::points;
    for (std::string_view rest = file.text(); !rest.empty();) {
        std::string_view line = take_whole_line(rest);
        const std::string_view keyword = take_word(line);
        if (keyword == "f") return DataKind::faces;
        if (keyword == "l") kind = DataKind::edges;
    }
    return kind;
}

}  // namespace filigree
