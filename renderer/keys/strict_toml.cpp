#include "renderer/keys/strict_toml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "primitives/text/formula.hpp"
#include "primitives/text/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/keys/typed_value.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_nesting = 32;
constexpr std::string_view hex_digits = "0123456789abcdefABCDEF";

using QuoteMarks = std::array<std::string_view, 6>;
constexpr QuoteMarks double_quotes{"\"", "“", "”", "„", "«", "»"};
constexpr QuoteMarks single_quotes{"'", "‘", "’", "‚", "‹", "›"};

bool is_one_of(char c, std::string_view set) {
    return set.find(c) != std::string_view::npos;
}

std::size_t run_of(std::string_view text, std::string_view set) {
    return std::min(text.find_first_not_of(set), text.size());
}

std::size_t quote_length(std::string_view text, const QuoteMarks& marks) {
    const auto found =
        std::ranges::find_if(marks, [&](std::string_view mark) { return text.starts_with(mark); });
    return found == marks.end() ? 0 : found->size();
}

bool opens_string(std::string_view text) {
    return quote_length(text, double_quotes) + quote_length(text, single_quotes) > 0;
}

/// The length of the TOML string at the start of `text`, or 0 if it is not closed.
std::size_t string_length(std::string_view text) {
    const std::string triple(3, text[0]);
    const bool long_form = text.starts_with(triple);
    const std::string_view quote = text.substr(0, long_form ? 3 : 1);
    for (std::size_t at = quote.size(); at < text.size() && (long_form || text[at] != '\n'); ++at) {
        if (text.substr(at).starts_with(quote)) return at + (long_form ? run_of(text.substr(at), quote) : 1);
        if (text[at] == '\\' && text[0] == '"') ++at;
    }
    return 0;
}

/// Whether the string has a backslash that starts no valid escape, as in a Windows path.
bool has_stray_backslash(std::string_view text) {
    for (std::size_t at = text.find('\\'); at < text.size() - 1; at = text.find('\\', at + 2)) {
        const char c = text[at + 1];
        const std::size_t digits = c == 'u' ? 4 : c == 'U' ? 8 : 0;
        if (!is_one_of(c, "btnfruU\"\\") || run_of(text.substr(at + 2, digits), hex_digits) < digits)
            return true;
    }
    return false;
}

/// The "#rgb" or "#rrggbb" at the start of `text`, or nothing.
std::string_view leading_hex_color(std::string_view text) {
    if (!text.starts_with('#')) return {};
    const std::size_t end = 1 + run_of(text.substr(1, 7), hex_digits);
    const bool alone = end == text.size() || is_one_of(text[end], " \t\n,;]})");
    return alone && (end == 4 || end == 7) ? text.substr(0, end) : std::string_view();
}

/// Whether an unquoted word is accepted in a scene file: it must look like a number, a formula or a boolean,
/// rather than a name.
bool needs_no_quotes(std::string_view word) {
    if (is_one_of(word[0], "0123456789+-.(") || parse_switch(word) || parse_number(word)) return true;
    try {
        const Formula formula(word);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

class Respeller {
public:
    Respeller(const TextFile& file, bool in_flag) : file_(file), rest_(file.text()), in_flag_(in_flag) {}

    StrictToml scene() {
        for (skip_lines(); !rest_.empty(); skip_lines()) {
            lost_color_ = {};
            // An INI file's comment, or the fence of a scene that was copied from Markdown.
            if (rest_[0] == ';' || rest_.starts_with("```")) {
                skip_to_line_end();
                continue;
            }
            if (rest_[0] == '[') {
                header();
            } else {
                assignment(0);
            }
            end_statement();
        }
        return std::move(strict_);
    }

    StrictToml flag_value() {
        emit("v = ", rest_);
        value(0);
        end_statement();
        skip_lines();
        if (!rest_.empty()) fail(rest_, "more follows the value");
        return std::move(strict_);
    }

private:
    [[noreturn]] void fail(std::string_view where, const std::string& cause) const {
        if (!lost_color_.empty()) {
            file_.fail(lost_color_, fmt::format("a colour needs quotes, as in \"{}\", since # starts a comment",
                                                lost_color_));
        }
        file_.fail(where, in_flag_ ? fmt::format("cannot read {}: {}", in_quotes(file_.text()), cause)
                                   : "this is not valid TOML: " + cause);
    }

    [[noreturn]] void fail_unclosed() const {
        fail(opening_, fmt::format("the {} that opens here is not closed", opening_[0]));
    }

    void limit_nesting(std::size_t depth) const {
        if (depth > max_nesting)
            file_.fail(rest_, fmt::format("this is nested more than {} deep, which is the limit", max_nesting));
    }

    void emit(std::string_view text, std::string_view typed) {
        strict_.pieces.push_back(
            {line_, column_, static_cast<std::size_t>(typed.data() - file_.text().data())});
        strict_.text += text;
        for (const char c : text) {
            line_ += c == '\n' ? 1 : 0;
            column_ = c == '\n' ? 1 : column_ + ((static_cast<unsigned char>(c) & 0xC0U) == 0x80U ? 0 : 1);
        }
    }

    bool take(std::string_view mark) {
        if (!rest_.starts_with(mark)) return false;
        rest_.remove_prefix(mark.size());
        return true;
    }

    bool at_line_end() const { return rest_.empty() || rest_[0] == '\n'; }
    bool opens_comment(std::string_view text) const {
        return !in_flag_ && (text.starts_with('#') || text.starts_with("//") || text.starts_with("/*"));
    }
    void skip_to_line_end() { rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size())); }

    /// Passes blanks and comments, up to the end of the line.
    void skip_blanks() {
        while (!at_line_end()) {
            if (const std::size_t blank = blank_length(rest_); blank > 0) {
                rest_.remove_prefix(blank);
            } else if (!opens_comment(rest_)) {
                return;
            } else if (rest_.starts_with("/*")) {
                const std::size_t end = rest_.find("*/", 2);
                if (end == std::string_view::npos) fail(rest_, "the comment that opens here is not closed");
                rest_.remove_prefix(end + 2);
            } else {
                if (awaits_value_ && lost_color_.empty()) lost_color_ = leading_hex_color(rest_);
                skip_to_line_end();
            }
        }
    }

    void skip_lines() {
        do {
            skip_blanks();
        } while (take("\n"));
    }

    void end_statement() {
        skip_blanks();
        if (take(",") || take(";")) skip_blanks();
        if (in_flag_ && rest_.starts_with('#')) skip_to_line_end();
        if (!at_line_end()) {
            fail(rest_,
                 is_one_of(rest_[0], "]})")
                     ? "this bracket closes nothing"
                     : "more follows on the line; a key takes a line of its own, a list takes [brackets], "
                       "and a comment starts with #");
        }
        emit("\n", rest_);
    }

    std::string take_string() {
        const bool straight = is_one_of(rest_[0], "\"'");
        if (const std::size_t length = straight ? string_length(rest_) : 0; length > 0) {
            const std::string_view text = rest_.substr(0, length);
            rest_.remove_prefix(length);
            const bool literal = text[0] == '"' && !text.starts_with(R"(""")") && has_stray_backslash(text);
            return literal ? toml_string(text.substr(1, length - 2)) : std::string(text);
        }
        const QuoteMarks& marks = quote_length(rest_, double_quotes) > 0 ? double_quotes : single_quotes;
        const std::size_t start = quote_length(rest_, marks);
        const bool long_form = rest_.starts_with(std::string(3, rest_[0]));
        for (std::size_t at = start; !long_form && at < rest_.size() && rest_[at] != '\n'; ++at) {
            if (const std::size_t closing = quote_length(rest_.substr(at), marks); closing > 0) {
                const std::string_view text = rest_.substr(start, at - start);
                rest_.remove_prefix(at + closing);
                return toml_string(text);
            }
        }
        fail(rest_, "the quotes that open here are not closed");
    }

    /// A dotted key's parts as TOML strings, with their places. `section` is what the first one names.
    struct DottedKey {
        std::vector<std::pair<std::string, std::string_view>> parts;
        std::optional<Section> section;
    };

    DottedKey take_key(bool at_top) {
        DottedKey key;
        do {
            skip_blanks();
            const std::string_view place = rest_;
            if (opens_string(rest_)) {
                key.parts.emplace_back(take_string(), place);
            } else {
                const std::string_view typed = rest_.substr(0, rest_.find_first_of(".=:[]{},#\"'\n"));
                const std::string name = replace_all(strip_blanks(typed), "\u2212", "-");
                if (name.empty())
                    fail(rest_, "a name is missing here; write key = value, [table] or [[object]]");
                if (at_top && key.parts.empty()) key.section = find_section(name);
                key.parts.emplace_back(toml_string(key.section && key.parts.empty() ? key.section->name : name),
                                       place);
                rest_.remove_prefix(typed.size());
            }
            limit_nesting(key.parts.size() - 1);
            skip_blanks();
        } while (take("."));
        return key;
    }

    void emit_key(const DottedKey& key) {
        for (const auto& [name, place] : key.parts) {
            if (&name != &key.parts.front().first) emit(".", place);
            emit(name, place);
        }
    }

    /// Rewrites a table header. A known section gets the single or double brackets that it needs, whichever
    /// were typed.
    void header() {
        const std::string_view place = rest_;
        bool doubled = take("[[") || !take("[");
        const DottedKey key = take_key(true);
        if (!take(doubled ? "]]" : "]")) fail(rest_, fmt::format("{} is missing here", doubled ? "]]" : "]"));
        if (key.section && key.section->name == "materials") {
            if (doubled && key.parts.size() == 1) fail(place, "a material is headed [materials.NAME]");
            doubled = doubled && key.parts.size() > 2;
        } else if (key.section && key.parts.size() == 1) {
            doubled = key.section->repeats;
        }
        emit(doubled ? "[[" : "[", place);
        emit_key(key);
        emit(doubled ? "]]" : "]", place);
        in_table_ = true;
    }

    void assignment(std::size_t depth) {
        const std::string_view place = rest_;
        DottedKey key = take_key(depth == 0 && !in_table_);
        if (key.section && key.section->is_optional && key.parts.size() == 1)
            key.parts[0].first = toml_string(std::string(key.section->name) + switch_mark);
        emit_key(key);
        if (!take("=") && !take(":")) {
            fail(place, depth == 0 ? "this line has no '='; write key = value, and start a comment with #"
                                   : "{braces} hold key = value; a list takes [brackets]");
        }
        emit(" = ", rest_);
        awaits_value_ = true;
        skip_blanks();
        awaits_value_ = false;
        if (at_line_end()) fail(place, "this key has no value; a table is headed by its name in [brackets]");
        if (rest_[0] == '=') fail(rest_, "a key takes one '='");
        value(depth);
    }

    /// Round brackets hold a list if they hold a comma, and are otherwise arithmetic.
    bool opens_tuple() const {
        constexpr std::size_t longest_search = 1000;
        int depth = 0;
        if (rest_[0] != '(') return false;
        for (const char c : rest_.substr(0, longest_search)) {
            depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
            if (depth == 0) return false;
            if (depth == 1 && c == ',') return true;
        }
        return false;
    }

    void value(std::size_t depth) {
        const std::string_view place = rest_;
        if (opens_string(rest_)) {
            emit(take_string(), place);
        } else if (is_one_of(rest_[0], "[{") || opens_tuple()) {
            limit_nesting(depth + 1);
            const std::string_view outer = opening_;
            opening_ = rest_;
            if (depth == 0) outermost_ = rest_;
            if (rest_[0] == '{') {
                table(depth + 1);
            } else {
                list(depth + 1);
            }
            opening_ = outer;
        } else {
            bare(take_bare(depth), depth);
        }
    }

    /// Rewrites an inline table. Unlike in standard TOML, it may span lines and end with a comma.
    void table(std::size_t depth) {
        emit("{", rest_);
        take("{");
        skip_lines();
        for (bool first = true; !take("}"); first = false) {
            if (rest_.empty() || is_one_of(rest_[0], "[])")) fail_unclosed();
            if (!first) emit(",", rest_);
            assignment(depth);
            skip_lines();
            if (take(",")) skip_lines();
        }
        emit("}", rest_);
    }

    void list(std::size_t depth) {
        const std::string_view place = rest_;
        const std::string_view closing = rest_[0] == '(' ? ")" : "]";
        const auto skip_to_item = [&] {
            awaits_value_ = true;
            skip_lines();
            awaits_value_ = false;
        };
        emit("[", rest_);
        rest_.remove_prefix(1);
        bool commas = false;
        bool blanks = false;
        for (skip_to_item(); !take(closing);) {
            if (rest_.empty() || is_one_of(rest_[0], "]})")) fail_unclosed();
            if (opens_value(rest_) || opens_tuple()) {
                value(depth);
                emit(",", rest_);
            } else {
                blanks = bare_items(depth) > 1 || blanks;
            }
            skip_to_item();
            if (take(",")) {
                commas = true;
                skip_to_item();
            }
        }
        if (commas && blanks) {
            fail(place,
                 "commas part some of this list's numbers, and blanks others; a comma is missing, or is a "
                 "decimal comma");
        }
        emit("]", place);
    }

    /// Rewrites one unquoted list item, or several numbers that blanks separate. Returns how many items it
    /// wrote.
    std::size_t bare_items(std::size_t depth) {
        const std::string_view text = take_bare(depth);
        std::vector<std::string_view> words;
        for (std::string_view left = text; !left.empty();) words.push_back(take_word(left));
        if (words.empty() ||
            !std::ranges::all_of(words, [](auto word) { return parse_fraction(word).has_value(); }))
            words = {text};
        for (const std::string_view word : words) {
            bare(word, depth);
            emit(",", word);
        }
        return words.size();
    }

    /// Takes an unquoted value from the input. Outside brackets, it may contain commas.
    std::string_view take_bare(std::size_t depth) {
        std::size_t length = 0;
        for (int round = 0; length < rest_.size() && !opens_comment(rest_.substr(length)); ++length) {
            const char c = rest_[length];
            if (is_one_of(c, "\n;]}") || (depth > 0 && round == 0 && is_one_of(c, ",)"))) break;
            round += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
        }
        std::string_view text = strip_blanks(rest_.substr(0, length));
        if (text.ends_with(',')) text = strip_blanks(text.substr(0, text.size() - 1));
        if (text.empty())
            fail(rest_, rest_[0] == ';' ? "items are parted by commas" : "a value is missing here");
        rest_.remove_prefix(length);
        return text;
    }

    void bare(std::string_view typed, std::size_t depth) {
        const std::string word = replace_all(typed, "\u2212", "-");
        if (is_toml_scalar(word)) {
            emit(word, typed);
            return;
        }
        const bool holds_key = word.find('=') != std::string::npos;
        if (holds_key && (depth == 0 || opening_[0] == '{'))
            fail(typed,
                 depth == 0 ? "each key takes a line of its own" : "a comma is missing after this value");
        if (depth > 0 && !in_flag_ && (holds_key || find_section(word))) {
            // The next key or header has been read as an item, so a closing bracket must be missing.
            opening_ = outermost_;
            fail_unclosed();
        }
        if (!in_flag_ && !needs_no_quotes(word))
            fail(typed, fmt::format("text needs quotes, as in {}", toml_string(word.substr(0, 60))));
        emit(toml_string(word), typed);
    }

    const TextFile& file_;
    std::string_view rest_;
    bool in_flag_;
    StrictToml strict_;
    int line_ = 1, column_ = 1;  // Where the strict text ends.
    bool in_table_ = false;      // Whether a table header has been read.
    bool awaits_value_ = false;
    std::string_view opening_, outermost_;  // The innermost and outermost open brackets.
    // A comment in this statement, such as #ff8000, that may have been meant as a colour.
    std::string_view lost_color_;
};

/// Removes digits, which single underscores may separate. Returns whether there were any.
bool take_toml_digits(std::string_view& rest) {
    const std::string_view digits = rest.substr(0, run_of(rest, "0123456789_"));
    rest.remove_prefix(digits.size());
    return !digits.empty() && digits.front() != '_' && digits.back() != '_' &&
           digits.find("__") == std::string_view::npos;
}

}  // namespace

std::size_t StrictToml::typed_offset(int line, int column) const {
    const auto after = std::ranges::upper_bound(pieces, std::pair(line, column), {},
                                                [](const Piece& p) { return std::pair(p.line, p.column); });
    return after == pieces.begin() ? 0 : std::prev(after)->typed_at;
}

StrictToml respell_scene(const TextFile& file) {
    return Respeller(file, false).scene();
}

StrictToml respell_flag_value(const TextFile& value) {
    return Respeller(value, true).flag_value();
}

bool opens_value(std::string_view text) {
    return text.starts_with('[') || text.starts_with('{') || opens_string(text);
}

bool is_toml_scalar(std::string_view word) {
    if (word == "true" || word == "false") return true;
    if (word.size() > 2 && word[0] == '0' && is_one_of(word[1], "xob")) {
        const char* digits = word[1] == 'x' ? "0123456789abcdefABCDEF_" : word[1] == 'o' ? "01234567_" : "01_";
        return word.find_first_not_of(digits, 2) == std::string_view::npos;
    }
    const auto take_one_of = [&](std::string_view marks) {
        const bool there = !word.empty() && is_one_of(word[0], marks);
        word.remove_prefix(there ? 1 : 0);
        return there;
    };
    take_one_of("+-");
    if (word == "inf" || word == "nan") return true;
    if (!take_one_of("0") && !take_toml_digits(word)) return false;
    if (take_one_of(".") && !take_toml_digits(word)) return false;
    if (take_one_of("eE")) {
        take_one_of("+-");
        if (!take_toml_digits(word)) return false;
    }
    return word.empty();
}

}  // namespace filigree
