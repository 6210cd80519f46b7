// Matches the keys and words that people type with those of the scene format.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// Normalises a word for comparison. It removes letter case, accents, `_`, `-` and blanks, and respells
/// "colour", "grey" and "disk" as "color", "gray" and "disc".
std::string plain_spelling(std::string_view word);

inline bool same_word(std::string_view a, std::string_view b) {
    return a == b || plain_spelling(a) == plain_spelling(b);
}

/// The index of the name that is exactly `word`, or else of the only name with the same plain_spelling().
std::optional<std::size_t> find_word(std::string_view word, const std::vector<std::string>& names);

/// A top-level table of a scene.
struct Section {
    std::string_view name;
    bool repeats;              ///< Whether it is a list of tables, each headed [[name]].
    bool is_optional = false;  ///< Whether `name = true` asks for it with no key set, and `false` drops it.
};

/// The section that a word means, in the singular or the plural.
std::optional<Section> find_section(std::string_view word);

/// Which item of a list of `size` a name such as "2", "z" or "width" means.
std::optional<std::size_t> find_item(std::string_view name, std::size_t size);

/// The one of `names` that means what other programs call `word`, as `look_at` does for "target".
std::optional<std::string> find_synonym(std::string_view word, const std::vector<std::string>& names);

/// Text to append to an error about an unknown word. It suggests a synonym or the nearest name, or else lists
/// the choices.
std::string advice_on_word(std::string_view word, const std::vector<std::string>& names);

template <class T>
std::vector<std::string> names_of(const std::map<std::string, T>& table) {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto& entry : table) names.push_back(entry.first);
    return names;
}

}  // namespace filigree
