#include "primitives/io/read/ply_header.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/read/ply_notes.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Names end up in messages and in JSON, which must be UTF-8.
std::string as_utf8(std::string name) {
    std::erase(name, '\0');
    return std::string(TextFile("", "name " + name).text().substr(5));
}

class PlyHeaderReader {
public:
    PlyHeaderReader(const std::string& name, std::string_view bytes) : name_(name), bytes_(bytes) {}

    PlyHeader read() {
        const std::size_t start = std::min(bytes_.find_first_of("pP"), bytes_.size());
        const std::size_t first_end = std::min(bytes_.find_first_of("\r\n", start), bytes_.size());
        const std::string_view ending = bytes_.substr(first_end, 3);
        const char line_end =
            ending.starts_with('\r') && ending.find('\n') == std::string_view::npos ? '\r' : '\n';
        line_ = static_cast<int>(std::ranges::count(bytes_.substr(0, start), line_end));
        for (std::size_t at = start; at < bytes_.size();) {
            const std::size_t end = std::min(bytes_.find(line_end, at), bytes_.size());
            words_ = bytes_.substr(at, end - at);
            at = std::min(end + 1, bytes_.size());
            ++line_;
            const std::string keyword = lower_case(take_word(words_));
            if (keyword == "end_header") {
                if (!has_format_) fail("the header has no format line");
                header_.size = at;
                return std::move(header_);
            }
            if (keyword == "format") read_format();
            if (keyword == "element") read_element();
            if (keyword == "property") read_property();
            if (keyword == "comment") read_comment();
        }
        throw InputError({name_}, "the file is cut short: its header has no end_header");
    }

private:
    [[noreturn]] void fail(const std::string& cause) const { throw InputError({name_, line_}, cause); }

    void read_format() {
        const std::string format = lower_case(take_word(words_));
        const std::vector<std::string> known{"ascii", "binary_little_endian", "binary_big_endian"};
        if (std::ranges::count(known, format) == 0)
            fail(fmt::format("{} is no PLY format{}", in_quotes(as_utf8(format)), suggestion(format, known)));
        header_.binary = format != known[0];
        big_endian_ = format == known[2];
        has_format_ = true;
    }

    void read_comment() {
        if (header_.elements.empty() || header_.elements.back().properties.empty()) return;
        try {
            read_ply_note(words_, header_.elements.back().properties.back());
        } catch (const InputError& error) {
            fail(error.what());
        }
    }

    void read_element() {
        const std::string name = as_utf8(lower_case(take_word(words_)));
        const std::string_view word = take_word(words_);
        const double count = parse_number(word).value_or(-1);
        if (!(count >= 0 && count < 1e19) || count != std::floor(count))
            fail(fmt::format("expected the count of {}, but found {}", in_quotes(name),
                             in_quotes(as_utf8(std::string(word)))));
        header_.elements.push_back({name, static_cast<std::size_t>(count), line_});
    }

    ScalarType type_named(std::string_view word) const {
        using Family = ScalarType::Family;
        struct NamedType {
            std::string_view name, sized_name;
            Family family;
            std::size_t size;
        };
        constexpr std::array<NamedType, 11> types{{{"char", "int8", Family::whole, 1},
                                                   {"uchar", "uint8", Family::natural, 1},
                                                   {"short", "int16", Family::whole, 2},
                                                   {"ushort", "uint16", Family::natural, 2},
                                                   {"int", "int32", Family::whole, 4},
                                                   {"uint", "uint32", Family::natural, 4},
                                                   {"int64", "int64", Family::whole, 8},
                                                   {"uint64", "uint64", Family::natural, 8},
                                                   {"half", "float16", Family::real, 2},
                                                   {"float", "float32", Family::real, 4},
                                                   {"double", "float64", Family::real, 8}}};
        const std::string name = lower_case(word);
        for (const NamedType& type : types) {
            if (name == type.name || name == type.sized_name) return {type.family, type.size, big_endian_};
        }
        fail(fmt::format("{} is no PLY type, such as float or uchar", in_quotes(as_utf8(name))));
    }

    void read_property() {
        if (header_.elements.empty() || !has_format_) fail("a property must follow the format and an element");
        PlyProperty property;
        std::string_view word = take_word(words_);
        if (lower_case(word) == "list") {
            property.length_type = type_named(take_word(words_));
            word = take_word(words_);
        }
        property.type = type_named(word);
        property.name = as_utf8(std::string(strip_blanks(words_)));
        if (property.name.empty()) fail("the property has no name");
        std::vector<PlyProperty>& properties = header_.elements.back().properties;
        if (properties.size() >= max_data_columns + 8)
            fail(fmt::format("an element may have at most {} properties", max_data_columns));
        properties.push_back(std::move(property));
    }

    const std::string& name_;
    std::string_view bytes_;
    std::string_view words_;
    int line_ = 0;
    bool has_format_ = false;
    bool big_endian_ = false;
    PlyHeader header_;
};

}  // namespace

bool PlyElement::has_lists() const {
    return std::ranges::any_of(properties,
                               [](const PlyProperty& property) { return property.length_type.has_value(); });
}

std::size_t PlyElement::least_bytes() const {
    std::size_t bytes = 0;
    for (const PlyProperty& property : properties) bytes += property.length_type.value_or(property.type).size;
    return bytes;
}

PlyHeader read_ply_header(const std::string& name, std::string_view bytes) {
    return PlyHeaderReader(name, bytes).read();
}

}  // namespace filigree
