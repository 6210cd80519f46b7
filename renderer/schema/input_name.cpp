#include "renderer/schema/input_name.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/base/error.hpp"
#include "primitives/dynamics/catalogue.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_path.hpp"
#include "renderer/platform/bundled.hpp"

namespace filigree {

namespace fs = std::filesystem;

fs::path find_input(const std::string& input) {
    std::error_code ignored;
    if (fs::is_regular_file(input, ignored)) return input;
    const std::vector<std::string> names = bundled_names();
    if (std::ranges::find(names, input) != names.end()) return bundled_folder() / (input + ".toml");
    if (fs::exists(input, ignored)) return input;
    if (input.find_first_of("./\\~*?") != std::string::npos) return respelled_path(input);
    if (fs::is_regular_file(input + ".toml", ignored))
        throw InputError(
            fmt::format("there is no file {}; did you mean {}?", in_quotes(input), in_quotes(input + ".toml")));
    if (const auto found = find_word(input, names)) return bundled_folder() / (names[*found] + ".toml");
    std::vector<std::string> known = names;
    std::ranges::move(system_names(), std::back_inserter(known));
    throw InputError(
        fmt::format("{} is neither a file nor a bundled scene{}", in_quotes(input), suggestion(input, known)));
}

}  // namespace filigree
