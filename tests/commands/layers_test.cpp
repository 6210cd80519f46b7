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

TEST_CASE("each folder uses only those before it, and each library has one home") {
    const Words layers{"primitives/",     "renderer/platform/", "renderer/image/", "renderer/trace/",
                       "renderer/shade/", "renderer/film/",     "renderer/keys/",  "renderer/objects/",
                       "renderer/scene/", "renderer/api/",      "renderer/jobs/",  "renderer/view/",
                       "renderer/cli/",   "renderer/python/",   "bench/"};
    const std::map<std::string, std::string> homes{{"embree", "renderer/trace/"},
                                                   {"renderer/trace/embree", "renderer/trace/"},
                                                   {"OpenImageIO/", "renderer/image/"},
                                                   {"cairo", "renderer/image/"},
                                                   {"pango/", "renderer/image/"},
                                                   {"toml++/", "renderer/keys/"},
                                                   {"epoxy/", "bench/"},
                                                   {"httplib.h", "renderer/view/"},
                                                   {"pybind11/", "renderer/python/"}};
    const auto layer_of = [&](const std::string& path) {
        return std::ranges::find_if(layers, [&](const std::string& layer) { return path.starts_with(layer); }) -
               layers.begin();
    };
    int checked = 0;
    for (const char* folder : {"primitives", "renderer", "bench"}) {
        each_source(folder, [&](const std::string& path, const std::string& text) {
            INFO(path);
            REQUIRE(layer_of(path) < std::ssize(layers));
            for (const std::string& name : includes_of(text)) {
                INFO(name);
                if (layer_of(name) < std::ssize(layers)) CHECK(layer_of(name) <= layer_of(path));
                for (const auto& [library, home] : homes)
                    CHECK((!name.starts_with(library) || path.starts_with(home)));
                ++checked;
            }
        });
    }
    CHECK(checked > 500);
}

TEST_CASE("no code outside objects/ knows the types of object") {
    const std::regex knowing(R"x(\b(?!Py)[A-Z]\w+Object\b|ObjectKind|[.>]type\(\) [=!]= "|objects/kinds)x");
    each_source("renderer", [&](const std::string& path, const std::string& text) {
        INFO(path);
        CHECK((path.starts_with("renderer/objects/") || !std::regex_search(text, knowing)));
    });
    CHECK(names_in(source_file("renderer/objects/kinds")).size() == object_type_names().size());
}

}  // namespace filigree::test
