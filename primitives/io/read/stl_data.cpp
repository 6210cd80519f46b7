// The part of data_readers.hpp that reads STL files, and welds the corners that are equal.
#include <fmt/format.h>

#include "primitives/base/numbering.hpp"
#include "primitives/io/read/data_readers.hpp"

namespace filigree {
namespace {

constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_record_size = 50;

class StlWelder {
public:
    void add_corner(const Vec3& p) {
        face_.push_back(numbering_.number(position_key(p)));
        if (3 * numbering_.size() == raw_.values.size()) return;
        for (const double x : p) raw_.values.push_back(x);
    }
    std::size_t open_corners() const { return face_.size(); }
    void end_face() {
        raw_.add_face(face_);
        face_.clear();
    }
    DataSource finish() {
        raw_.name_values({"x", "y", "z"});
        return std::move(raw_);
    }

private:
    KeyNumbering numbering_;
    DataSource raw_;
    std::vector<std::uint32_t> face_;
};

std::size_t announced_triangles(std::string_view bytes) {
    return static_cast<std::size_t>(ScalarType{ScalarType::Family::natural, 4}.load(bytes.data() + 80));
}

}  // namespace

bool fits_binary_stl(std::string_view bytes) {
    return bytes.size() >= stl_header_size &&
           bytes.size() - stl_header_size == announced_triangles(bytes) * stl_record_size;
}

DataSource read_binary_stl(const std::string& name, std::string_view bytes, const Warn& warn) {
    if (bytes.size() < stl_header_size) throw InputError({name}, "the file is cut short in its header");
    std::size_t count = announced_triangles(bytes);
    bytes.remove_prefix(stl_header_size);
    const std::size_t room = bytes.size() / stl_record_size;
    if (count > room) {
        throw InputError(
            {name},
            fmt::format(
                "the file is cut short, or its count is wrong: it announces {} triangles, but has room for {}",
                count_text(static_cast<double>(count)), count_text(static_cast<double>(room))));
    }
    // A program that writes to a pipe cannot go back to fill in the count.
    if (count == 0 && bytes.size() % stl_record_size == 0) count = room;
    if (count < room) {
        warn(fmt::format("{} follow the triangles that the header announces, and are ignored",
                         bytes_text(static_cast<double>(bytes.size() - count * stl_record_size))));
    }
    StlWelder welder;
    for (std::size_t t = 0; t < count; ++t) {
        Mat3 corners;
        ScalarType{ScalarType::Family::real, 4}.load(bytes.data() + t * stl_record_size + 12, 4, 9,
                                                     corners.data());
        for (int k = 0; k < 3; ++k) welder.add_corner(corners.col(k));
        welder.end_face();
    }
    return welder.finish();
}

DataSource read_text_stl(const TextFile& file) {
    StlWelder welder;
    bool in_facet = false;
    bool in_solid = false;
    for (std::string_view rest = file.text(); !rest.empty();) {
        for (CellCursor words(take_whole_line(rest)); !words.done();) {
            const std::string word = lower_case(words.take_text());
            // The rest of the line is a comment or the solid's name, which may contain keywords, so it is
            // skipped.
            if (word == "solid" || word == "endsolid" || word.starts_with('#')) {
                in_solid = word == "solid" || (in_solid && word != "endsolid");
                break;
            }
            if (word == "end") in_solid = false;
            if (word == "facet") in_facet = true;
            if (word == "vertex") {
                Vec3 p;
                for (double& x : p) x = take_number(file, words, "three coordinates");
                welder.add_corner(p);
            } else if (word == "endloop" || (word == "endfacet" && welder.open_corners() > 0)) {
                if (welder.open_corners() < 3) file.fail(words.cell(), "a facet needs three vertices");
                welder.end_face();
            }
            if (word == "endfacet") in_facet = false;
        }
    }
    if (in_facet || in_solid || welder.open_corners() > 0)
        throw InputError(file.end(), fmt::format("the file is cut short: it ends without {}",
                                                 in_facet ? "endfacet" : "endsolid"));
    return welder.finish();
}

}  // namespace filigree
