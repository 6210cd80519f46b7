#include "primitives/io/models/obj_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "primitives/io/models/crease_tags.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_face_size = 4096;

class ObjReader {
public:
    ObjReader(const TextFile& file, const Warn& warn) : file_(file), warn_(warn) {}

    PolygonMesh read() {
        for (std::string_view rest = file_.text(); !rest.empty();) {
            take_statement(rest);
            if (words_.empty()) continue;
            const std::string_view keyword = words_[0];
            if (keyword == "v") {
                read_vertex();
            } else if (keyword == "f") {
                read_face();
            } else if (keyword == "t") {
                read_tag();
            } else if (!is_ignored(keyword) && unknown_.empty()) {
                unknown_ = keyword;
            }
        }
        check();
        return std::move(mesh_);
    }

private:
    static bool is_ignored(std::string_view keyword) {
        constexpr std::array known{"vt", "vn", "vp", "vc", "g", "o", "s", "l", "p", "mg", "mtllib", "usemtl"};
        return std::ranges::find(known, keyword) != known.end();
    }

    /// Reads the next statement into `words_`: one line, and any that a trailing backslash joins to it.
    void take_statement(std::string_view& rest) {
        words_.clear();
        for (bool continued = true; continued && !rest.empty();) {
            std::string_view line = take_line(rest, "#");
            const std::size_t before = words_.size();
            for (auto word = take_word(line); !word.empty(); word = take_word(line)) words_.push_back(word);
            continued = words_.size() > before && words_.back().ends_with('\\') && !is_ignored(words_[0]);
            if (continued) words_.back().remove_suffix(1);
            if (continued && words_.back().empty()) words_.pop_back();
        }
    }

    void read_vertex() {
        if (words_.size() < 4)
            file_.fail(words_[0],
                       fmt::format("a vertex needs three coordinates, but this has {}", words_.size() - 1));
        mesh_.vertices.emplace_back(
            Vec3{read_number(file_, words_[1]), read_number(file_, words_[2]), read_number(file_, words_[3])});
    }

    int read_whole(std::string_view word) const {
        const auto number = parse_number(word);
        if (!number || *number != std::floor(*number) || std::abs(*number) > 1e9) {
            file_.fail(word, fmt::format("expected a vertex number, but found {}", in_quotes(word)));
        }
        return static_cast<int>(*number);
    }

    /// Faces may name vertices that come later, so the highest number is checked at the end.
    int note_index(int index, std::string_view word) {
        if (index < 0) file_.fail(word, fmt::format("there is no vertex {}", in_quotes(word)));
        if (index > highest_) {
            highest_ = index;
            highest_word_ = word;
        }
        return index;
    }

    /// Removes repeated vertices from `face_`, since some programs write a triangle as a quad with one vertex
    /// twice. Repeats are kept only in a face of six or more corners, which may be a keyhole polygon: one that
    /// encloses a hole between two visits to a vertex.
    void drop_repeats() {
        if (face_.size() > 1 && face_.front() == face_.back()) face_.pop_back();
        std::vector<int>& once = distinct_;
        once.clear();
        for (const int index : face_) {
            if (std::ranges::find(once, index) == once.end()) once.push_back(index);
        }
        if (face_.size() < 6 || once.size() < 5) face_ = once;
        mesh_.has_keyholes = mesh_.has_keyholes || face_.size() > once.size();
    }

    void read_face() {
        if (words_.size() < 4)
            file_.fail(words_[0],
                       fmt::format("a face needs at least three vertices, but this has {}", words_.size() - 1));
        if (words_.size() > max_face_size + 1)
            file_.fail(words_[0], fmt::format("a face may have at most {} vertices", max_face_size));
        face_.clear();
        for (std::size_t i = 1; i < words_.size(); ++i) {
            const std::string_view word = words_[i].substr(0, words_[i].find('/'));
            const int number = read_whole(word);
            const int index =
                note_index(number < 0 ? static_cast<int>(mesh_.vertices.size()) + number : number - 1, word);
            if (face_.empty() || face_.back() != index) face_.push_back(index);
        }
        drop_repeats();
        kept_faces_.push_back(face_.size() >= 3 ? static_cast<int>(mesh_.face_count()) : -1);
        if (face_.size() >= 3) {
            mesh_.add_face(face_);
        } else {
            ++collapsed_;
        }
    }

    /// Reads one of OpenSubdiv's tags: `t crease 2/1/0 A B SHARPNESS`, `t corner 1/1/0 A SHARPNESS` or
    /// `t hole 1/0/0 FACE`. Their vertices and faces count from 0.
    void read_tag() {
        if (words_.size() > 3 && words_[1] == "hole")
            hole_words_.insert(hole_words_.end(), words_.begin() + 3, words_.end());
        if (words_.size() < 2 || (words_[1] != "crease" && words_[1] != "corner")) return;
        const bool crease = words_[1] == "crease";
        if (words_.size() < 3) file_.fail(words_[1], "the tag ends before its counts, such as 2/1/0");
        const auto count =
            static_cast<std::size_t>(std::max(read_whole(words_[2].substr(0, words_[2].find('/'))), 0));
        if (count < (crease ? 2 : 1) || words_.size() < 4 + count) {
            file_.fail(words_[2], "the tag needs its vertices and then a sharpness");
        }
        CreaseTag tag;
        for (std::size_t i = 3; i < 3 + count; ++i)
            tag.vertices.push_back(note_index(read_whole(words_[i]), words_[i]));
        for (std::size_t i = 3 + count; i < std::min(words_.size(), 3 + 2 * count); ++i) {
            tag.sharpness.push_back(
                static_cast<float>(std::clamp<double>(read_number(file_, words_[i]), 0, fully_sharp)));
        }
        if (crease) {
            crease_tags_.push_back(std::move(tag));
            return;
        }
        for (std::size_t i = 0; i < count; ++i) mesh_.corners.push_back({tag.vertices[i], tag.sharpness_of(i)});
    }

    void add_holes() {
        std::string_view stray;
        for (const std::string_view word : hole_words_) {
            const double face = parse_number(word).value_or(-1);
            if (face >= 0 && face < static_cast<double>(kept_faces_.size()) && face == std::floor(face)) {
                mesh_.holes.push_back(kept_faces_[static_cast<std::size_t>(face)]);
            } else if (stray.empty()) {
                stray = word;
            }
        }
        if (!stray.empty()) {
            warn_(fmt::format("line {}: the hole {} is ignored: the file has {} faces, counted from 0",
                              file_.locate(stray).line, in_quotes(stray), kept_faces_.size()));
        }
        std::erase(mesh_.holes, -1);
        std::ranges::sort(mesh_.holes);
        mesh_.holes.erase(std::unique(mesh_.holes.begin(), mesh_.holes.end()), mesh_.holes.end());
        if (mesh_.holes.size() == mesh_.face_count())
            file_.fail(hole_words_.back(), "the model is empty: every face is a hole");
    }

    void check() {
        if (highest_ >= static_cast<int>(mesh_.vertices.size())) {
            file_.fail(highest_word_, fmt::format("there is no vertex {}: the file has {} vertices",
                                                  in_quotes(highest_word_), mesh_.vertices.size()));
        }
        if (mesh_.face_count() == 0 && !unknown_.empty()) {
            file_.fail(unknown_,
                       fmt::format("{} is no OBJ statement, and the file has no faces", in_quotes(unknown_)));
        }
        if (mesh_.face_count() == 0) throw InputError(file_.end(), "the model is empty: the file has no faces");
        if (!unknown_.empty())
            warn_(fmt::format("line {}: the unknown statement {} is ignored", file_.locate(unknown_).line,
                              in_quotes(unknown_)));
        if (collapsed_ > 0)
            warn_(
                fmt::format("{} faces have fewer than three different vertices, and are ignored", collapsed_));
        add_creases(mesh_, crease_tags_, warn_);
        add_holes();
    }

    const TextFile& file_;
    const Warn& warn_;
    PolygonMesh mesh_;
    std::vector<std::string_view> words_;
    std::vector<int> face_, distinct_;
    std::vector<int> kept_faces_;  // For each of the file's faces, its number in the mesh, or -1.
    std::vector<CreaseTag> crease_tags_;
    std::vector<std::string_view> hole_words_;
    int highest_ = -1;
    std::string_view highest_word_;
    std::string_view unknown_;
    int collapsed_ = 0;
};

}  // namespace

PolygonMesh read_obj(const TextFile& file, const Warn& warn) {
    return ObjReader(file, warn).read();
}

}  // namespace filigree
