// A scene's TOML, changed by the command line, with values that know where they were written.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

#include "primitives/formats/text_file.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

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

private:
    TextFile file_;
    std::filesystem::path folder_;
    bool quotable_;
    toml::table root_;
    std::vector<std::string> swept_;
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
    [[noreturn]] void reject(const std::string& wanted) const;
    Location location() const;
    const std::string& key() const { return key_; }

    bool is_text() const { return node_->is_string(); }
    bool is_list() const { return node_->is_array(); }
    bool is_table() const { return node_->is_table(); }
    bool is_false() const { return node_->is_boolean() && !flag(); }

    double number(const Range& range) const;
    std::int64_t whole(const Range& range) const;
    bool flag() const;
    std::string text() const;
    /// The position of the value among `names`.
    std::size_t choice(const std::vector<std::string>& names) const;
    std::filesystem::path path() const;
    std::vector<Value> list(const std::string& wanted) const;
    /// A list of exactly `size` values.
    std::vector<Value> list(const std::string& wanted, std::size_t size) const;
    std::vector<std::pair<std::string, Value>> table() const;
    /// The same as fail, but pointing at a key of this table rather than at its value.
    [[noreturn]] void fail_at_key(const std::string& name, const std::string& cause) const;

private:
    const Document* document_;
    const toml::node* node_;
    std::string key_;
};

}  // namespace filigree
