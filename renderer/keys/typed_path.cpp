#include "renderer/keys/typed_path.hpp"

#include "primitives/text/words.hpp"
#include "renderer/platform/home.hpp"

namespace filigree {

std::filesystem::path respelled_path(std::string_view typed) {
    std::string path(typed);
    for (const auto& [read, meant] :
         {std::pair("\\", "/"), {"\b", "/b"}, {"\f", "/f"}, {"\n", "/n"}, {"\r", "/r"}, {"\t", "/t"}}) {
        path = replace_all(path, read, meant);
    }
    const auto [home, rest] = split_home(path);
    return home + rest;
}

}  // namespace filigree
