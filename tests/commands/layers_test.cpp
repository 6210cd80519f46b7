#include <fstream>
#include <regex>

#include "renderer/objects/object.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

/// Calls `visit(path, text)` for each source under the folder. The path starts from the project's root.
template <class Visit>
void each_source(const std::string& folder, const Visit& visit) {
    for (const auto& entry : fs::recursive_directory_iterator(source_file(folder))) {
        if (entry.path().string().ends_with("pp"))
            visit(fs::relative(entry.path(), source_file("")).string(), bytes_of(entry.path()));
    }
}

Words includes_of(const std::string& text) {
    Words names;
    for (std::size_t at = text.find("#include "); at != std::string::npos; at = text.find("#include ", at + 1))
        names.push_back(text.substr(at + 10, text.find_first_of("\">", at + 10) - at - 10));
    return names;
}

}  // namespace

TEST_CASE("each library has one home") {
    const std::map<std::string, Words> homes{
        {"embree", {"renderer/accel/"}},
        {"renderer/accel/embree",
         {"renderer/accel/", "renderer/shapes/", "renderer/descent/", "renderer/world/"}},
        {"OpenImageIO/", {"renderer/image/module/"}},
        {"cairo", {"renderer/image/module/"}},
        {"pango/", {"renderer/image/module/"}},
        {"toml++/", {"renderer/keys/"}},
        {"epoxy/", {"bench/raster/gl/"}},
        {"httplib.h", {"renderer/server/"}},
        {"pybind11/", {"renderer/python/"}}};
    int checked = 0;
    for (const char* folder : {"primitives", "renderer", "bench"}) {
        each_source(folder, [&](const std::string& path, const std::string& text) {
            const auto holds_it = [&](const std::string& home) { return path.starts_with(home); };
            for (const std::string& name : includes_of(text)) {
                INFO(path << " includes " << name);
                for (const auto& [library, folders] : homes)
                    CHECK((!name.starts_with(library) || std::ranges::any_of(folders, holds_it)));
                ++checked;
            }
        });
    }
    CHECK(checked > 500);
}

TEST_CASE("the build refuses a header of a folder that is not named as used") {
    const Workspace workspace;
    fs::create_directories("renderer/low");
    const auto check = [](const std::string& header) {
        std::ofstream("renderer/low/one.cpp") << "#include <map>\n#include \"" << header << "\"\n";
        return run({FILIGREE_CMAKE, "-DFOLDER=renderer/low", "-DALLOWED=primitives/base,renderer/lower",
                    "-DSTAMP=checked", "-P", source_file("cmake/check_includes.cmake").string()});
    };
    CHECK(check("renderer/high/two.hpp").status != 0);
    CHECK(check("renderer/lower/inner/two.hpp").status != 0);
    CHECK_FALSE(fs::exists("checked"));
    CHECK(check("renderer/lower/two.hpp").status == 0);
    CHECK(check("renderer/low/kinds/two.hpp").status == 0);
    CHECK(fs::exists("checked"));
}

TEST_CASE("no folder of sources has more than 30 files") {
    std::map<fs::path, int> counts;
    for (const char* folder : {"primitives", "renderer", "bench", "tests"})
        each_source(folder, [&](const std::string& path, const std::string& /*text*/) {
            ++counts[fs::path(path).parent_path()];
        });
    CHECK(counts.size() > 40);
    for (const auto& [folder, count] : counts) {
        INFO(folder);
        CHECK(count <= 30);
    }
}

TEST_CASE("no code outside geometry/ asks which kind of geometry it has") {
    const std::regex asking(R"x((get|get_if|holds_alternative)<(const )?\w+Geometry\b|geometry/kinds)x");
    for (const char* folder : {"renderer", "bench"}) {
        each_source(folder, [&](const std::string& path, const std::string& text) {
            INFO(path);
            CHECK((path.starts_with("renderer/geometry/") || !std::regex_search(text, asking)));
        });
    }
    CHECK(names_in(source_file("renderer/geometry/kinds")).size() == std::variant_size_v<GeometryKind>);
}

TEST_CASE("no code outside objects/ knows the types of object") {
    const std::regex knowing(
        R"x(\b(?!Py|Placed)[A-Z]\w+Object\b|ObjectKind|[.>]type\(\) [=!]= "|objects/kinds)x");
    each_source("renderer", [&](const std::string& path, const std::string& text) {
        INFO(path);
        CHECK((path.starts_with("renderer/objects/") || !std::regex_search(text, knowing)));
    });
    CHECK(names_in(source_file("renderer/objects/kinds")).size() == object_type_names().size());
}

}  // namespace filigree::test
