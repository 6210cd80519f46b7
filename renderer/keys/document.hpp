// A scene's TOML, changed by the command line, with values that know where they were written.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

#include "primitives/formats/text_file.hpp"
#include "renderer/keys/strict_toml.hpp"
#include "renderer/keys/typed_value.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

/// Whether a flag wrote what stands there.
bool on_command_line(const Location& where);

/// "FILE:LINE: cause".
std::string warning_at(const Location& where, const std::string& cause);

class Document {
public:
    /// Relative paths in the text start from `folder`. A text that Filigree made up is not `quotable` in
    /// errors.
    Document(TextFile file, std::filesystem::path folder, bool quotable);

    void apply(const Override& change);

    const toml::table& root() const { return root_; }
    const std::filesystem::path& folder() const { return folder_; }
    bool in_file(const toml::source_region& source) const;
    Location locate(const toml::source_region& source) const;
    /// Whether the value is a step of a sweep, which a key of whole numbers rounds.
    bool is_swept(const std::string& key) const;

    /// The likely mistakes that reading its values has noticed.
    const std::vector<std::string>& warnings() const { return warnings_; }
    void warn(std::string warning) const { warnings_.push_back(std::move(warning)); }

private:
    /// A lone table where a list of them belongs becomes a list of one.
    void list_lone_tables();

    TextFile file_;
    std::filesystem::path folder_;
    bool quotable_;
    StrictToml strict_;
    toml::table root_;
    std::vector<std::string> swept_;
    mutable std::vector<std::string> warnings_;
};

/// The numbers that a key accepts.
struct Range {
    double low, high;
    bool above_low = false;  ///< Whether `low` itself is excluded.
};

/// One value of a Document. Each reading of it either succeeds or throws an InputError that points at it.
class Value {
public:
    Value(const Document& document, const toml::node& node, std::string key)
        : document_(&document), node_(&node), key_(std::move(key)) {}

    [[noreturn]] void fail(const std::string& cause) const;
    /// "KEY must be `wanted`, but is …".
    [[noreturn]] void reject(const std::string& wanted, const std::string& advice = "") const;
    void warn(const std::string& cause) const;
    Location location() const;
    const std::string& key() const { return key_; }

    bool is_text() const { return node_->is_string(); }
    bool is_number() const { return node_->is_number(); }
    bool is_list() const { return node_->is_array(); }
    bool is_table() const { return node_->is_table(); }
    /// Whether a flag gave it, rather than the file.
    bool is_override() const { return !document_->in_file(node_->source()); }
    /// False, "off", "none" or "auto".
    bool is_unset() const;

    double number(const Range& range) const;
    /// In degrees.
    double angle(const Range& range) const;
    std::int64_t whole(const Range& range) const;
    bool flag() const;
    std::string text() const;
    /// Text, or a whole number as it was written; or else nothing.
    std::string spelling() const;
    /// The position of the value among `names`.
    std::size_t choice(const std::vector<std::string>& names) const;
    std::filesystem::path path() const;
    std::vector<Value> list(const std::string& wanted) const;
    /// A list's items, or those that `split` finds in text. Anything else is its own one item.
    std::vector<Value> items(Splitter split = split_items) const;
    std::vector<std::pair<std::string, Value>> table() const;
    /// The same as fail, but pointing at a key of this table rather than at its value.
    [[noreturn]] void fail_at_key(const std::string& name, const std::string& cause) const;

private:
    double quantity(Quantity kind, const Range& range) const;

    const Document* document_;
    const toml::node* node_;
    std::string key_;
    std::optional<std::string> part_;  // For an item of a list that was written as text.
};

}  // namespace filigree
