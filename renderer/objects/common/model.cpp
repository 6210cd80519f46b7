#include "renderer/objects/common/model.hpp"

#include <fmt/format.h>

namespace filigree {

std::string Cost::in_words() const {
    if (!stored && count == infinity) return "the limit";
    constexpr std::array nouns{"primitives", "points", "triangles", "segments", "pieces"};
    return fmt::format("{} {}", count_text(count), nouns[static_cast<std::size_t>(primitive)]);
}

void Cost::check_count(const Origin& origin) const {
    if (count <= max_stored_primitives) return;
    throw InputError(origin.of(key),
                     fmt::format("{} would need about {} of memory, and the limit is {} in one object; {}",
                                 in_words(), bytes_text(bytes), count_text(max_stored_primitives), remedy));
}

const Value* find_fact(const Facts& facts, std::string_view name) {
    const auto found = std::ranges::find(facts, name, &Fact::name);
    return found == facts.end() ? nullptr : &found->value;
}

}  // namespace filigree
