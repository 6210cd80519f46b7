#include "tests/fuzz/parsers.hpp"

#include <cctype>
#include <functional>
#include <map>

#include "primitives/attractor/patch_grid.hpp"
#include "primitives/io/models/fractint_file.hpp"
#include "primitives/io/models/lsystem_file.hpp"
#include "primitives/io/models/maps_file.hpp"
#include "primitives/io/models/obj_file.hpp"
#include "primitives/io/models/patch_file.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "primitives/surface/formula_chart.hpp"
#include "primitives/text/tex.hpp"
#include "primitives/text/words.hpp"
#include "renderer/api/scene.hpp"
#include "renderer/batch/frame_pattern.hpp"
#include "renderer/batch/vary.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"
#include "renderer/schema/captions.hpp"
#include "renderer/view/action.hpp"
#include "tests/fuzz/data_parsers.hpp"
#include "tests/fuzz/equation_parser.hpp"

namespace filigree::test {
namespace {

const Warn unheard = [](const std::string&) {};

void draw_coarsely(const std::vector<Patch>& patches) {
    if (patches.size() < 200) patch_points(patches, 1, {.normals = true});
}

void try_patches(const TextFile& file) {
    draw_coarsely(read_patches(file, unheard));
}

void try_obj(const TextFile& file) {
    const PolygonMesh mesh = read_obj(file, unheard);
    triangulate(mesh);
    if (plan_refinement(mesh, 0).patches < 400) catmull_clark_patches(mesh, 0, unheard);
}

void try_fractint(const TextFile& file) {
    const std::vector<FractintEntry> entries = fractint_entries(file);
    for (const FractintEntry& entry : entries) read_entry(file, find_entry(file, entries, entry.name), unheard);
}

void draw_briefly(const Grammar& grammar) {
    for (int order = 0; order < 4 && grammar_size(grammar, order).symbols < 2e4; ++order) {
        const PlaneCurve curve = grammar_curve(grammar, order);
        if (!std::ranges::all_of(curve.points, [](const Vec2& p) { return p.allFinite(); }) ||
            static_cast<double>(curve.steps()) > grammar_size(grammar, order).steps)
            throw std::logic_error("the curve is not what its grammar counts");
    }
}

void try_lsystem(const TextFile& file) {
    for (const FractintEntry& entry : lsystem_entries(file)) draw_briefly(read_lsystem(file, entry));
}

/// The keys of a `curves` object, whose grammar is followed and whose formulas are worked out.
void try_curves(const TextFile& file) {
    if (lower_case(file.text()).find("fil") != std::string::npos ||
        file.text().find("\\u") != std::string::npos)
        throw InputError("it may name a file");
    const Description scene =
        Scene(TextFile("scene.toml", "[[object]]\ntype = \"curves\"\n" + std::string(file.text())), "")
            .describe();
    const auto* curves = std::get_if<CurvesObject>(&scene.objects[0].kind);
    if (curves == nullptr) return;
    if (std::optional<Grammar> grammar = curves->curve.grammar()) {
        grammar->tapers = grammar->has_leaves = true;
        draw_briefly(*grammar);
    }
    // Searching a surface takes far longer than reading it.
    if (mix(digest(file.text())) % 64 == 0 || file.text().starts_with('#')) curves->surface.charts();
}

void try_tex(const TextFile& file) {
    for (const TextLine& line : parse_tex(file.text())) {
        for (int i = 0; i < std::ssize(line); ++i) {
            if (line[i].stacked_on >= i || line[i].size <= 0) throw std::logic_error("a run cannot be placed");
        }
    }
}

void try_captions(const TextFile& file) {
    const auto value_of = [](const std::string& name) -> Value {
        if (name == "word" || name == "file") return "a $ and a {";
        if (name.ends_with("size")) return Value::List{640, -1e-9};
        return name == "other" ? Value() : Value(name.size() % 2 == 0 ? 1.0 / 3 : -1e300);
    };
    for (const bool math : {false, true}) {
        if (filled_caption(file.text(), math, value_of).size() > 300 * file.text().size())
            throw std::logic_error("a format makes a caption far too long");
        const std::string unfilled =
            filled_caption(file.text(), math, [](const std::string&) { return Value(); });
        if (file.text().find("{{") == std::string_view::npos && unfilled != file.text())
            throw std::logic_error("braces that name nothing do not stay as they are");
    }
}

void try_system(const TextFile& file) {
    try_equations(file.text());
}

void try_maps(const TextFile& file) {
    const MapsModel model = read_maps(file);
    if (const auto* patches = std::get_if<std::vector<Patch>>(&model)) draw_coarsely(*patches);
}

/// A scene reads the files that it names, and must be kept to the project's own.
void describe_in_scenes(const TextFile& file, const std::vector<Change>& changes) {
    std::string text(file.text());
    for (const Change& change : changes) text += "=" + toml_text(change.value);
    for (std::size_t at = text.find('/'); at != std::string::npos; at = text.find('/', at + 1)) {
        if (text.compare(at, 3, "// ") == 0) {
            ++at;
            continue;
        }
        const auto before = static_cast<unsigned char>(at > 0 ? text[at - 1] : ' ');
        if (std::isalnum(before) == 0 && before != ')') throw InputError("it may lead out of the folder");
    }
    if (text.find_first_of("~\\") != std::string::npos) throw InputError("it may lead out of the folder");
    const std::string record =
        scene_record(Scene(file, FILIGREE_SOURCE_DIR "/scenes").with(changes).at(0.3).describe());
    try {
        image_settings_of_record("record", record);
    } catch (const InputError& error) {
        throw std::logic_error(std::string("the record does not read back: ") + error.what());
    }
}

void try_scene(const TextFile& file) {
    describe_in_scenes(file, {});
}

/// A flag's value on each line, after a letter for its kind.
void try_flags(const TextFile& file) {
    std::vector<Change> changes;
    for (std::string_view rest = file.text(); !rest.empty();) {
        const std::string_view line = take_line(rest, "");
        if (line.empty()) continue;
        const std::string value(line.substr(1));
        if (line[0] == 'p') frame_path(value, 7);
        if (line[0] == 'a') parse_action(value);
        if (line[0] == 't') parse_moment(value, "--at");
        if (line[0] == 's') changes.push_back(parse_assignment(value, "--set").change());
        if (line[0] == 'w') changes.push_back(parse_sweep(value).at(3, 10));
        if (line[0] == 'v') changes.push_back(parse_variations(value).back().change());
    }
    describe_in_scenes(TextFile("scene.toml", "[[object]]\ntype = \"curves\"\n"), changes);
}

}  // namespace

bool try_parser(const std::string& name, std::string_view bytes) {
    static const std::map<std::string, std::function<void(const TextFile&)>> parsers{
        {"patches", try_patches}, {"obj", try_obj},          {"fractint", try_fractint}, {"maps", try_maps},
        {"scene", try_scene},     {"flags", try_flags},      {"lsystem", try_lsystem},   {"curves", try_curves},
        {"tex", try_tex},         {"equations", try_system}, {"captions", try_captions}};
    try {
        if (!try_data_parser(name, bytes)) parsers.at(name)(TextFile("input", bytes));
        return true;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace filigree::test
