#include "renderer/keys/setting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "primitives/text/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"

namespace filigree {
namespace {

std::string range_text(const Range& range) {
    if (range.high >= max_magnitude && range.low <= -max_magnitude)
        return fmt::format("within ±{:g}", max_magnitude);
    if (range.above_low) return fmt::format("above {:.12g} and at most {:.12g}", range.low, range.high);
    return fmt::format("from {:.12g} to {:.12g}", range.low, range.high);
}

}  // namespace

Source Setting::source() const {
    Source where = value_->source;
    if (reading_->spelled_out && where.rank == Source::in_file) where.rank = Source::guessed;
    return where;
}

void Setting::fail(const std::string& cause) const {
    throw InputError(source().location(), cause);
}

void Setting::fail_at_key(const std::string& name, const std::string& cause) const {
    const Value& entry = *value_->find(name);
    throw InputError(Source{entry.source.file, entry.key_offset}.location(), cause);
}

void Setting::warn(const std::string& cause) const {
    reading_->warnings.push_back(source().warning(cause));
}

void Setting::check_syntax() const {
    if (value_->typed && !value_->typed->fault.empty()) fail(value_->typed->fault);
}

void Setting::reject(const std::string& wanted, const std::string& advice) const {
    check_syntax();
    std::string found = is_nothing() ? "nothing" : is_table() ? "a table" : "a file";
    if (const auto* items = value_->as<Value::List>()) {
        found = fmt::format("a list of {}", items->size());
    } else if (is_text()) {
        found = in_quotes(text());
    } else if (is_number() || value_->as<bool>() != nullptr) {
        found = std::isnan(value_->number().value_or(0)) ? "NaN (not a number)" : toml_text(*value_);
    }
    const std::string_view hint = decimal_comma_hint(is_text()   ? text()
                                                     : is_list() ? source().location().text
                                                                 : "");
    fail(fmt::format("{} must be {}, but is {}{}", key_, wanted, found, advice.empty() ? hint : advice));
}

bool Setting::is_unset() const {
    if (!is_text()) return is_nothing() || (value_->as<bool>() != nullptr && !flag());
    return parse_switch(text()) == false || same_word(text(), "auto") || same_word(text(), "none");
}

double Setting::quantity(Quantity kind, const Range& range) const {
    const std::string wanted = kind == Quantity::whole ? "a whole number" : "a number";
    double value = 0;
    if (is_text()) {
        try {
            value = evaluate_quantity(text(), kind);
        } catch (const InputError& error) {
            // For a plain word the parser's error adds nothing, so the message only says that a number is
            // needed.
            const bool mere_word = text().find_first_of("0123456789(") == std::string::npos;
            reject(wanted, mere_word ? "" : fmt::format(": {}", error.what()));
        }
    } else if (is_number()) {
        value = *value_->number();
    } else {
        reject(wanted);
    }
    const auto outcome = [&] {
        if (!is_text() || parse_number(text())) return std::string();
        return std::isnan(value) ? ", which is NaN (not a number)" : fmt::format(", which is {}", value);
    };
    if (!std::isfinite(value)) reject("a finite number", outcome());
    if (value < range.low || value > range.high || (range.above_low && value == range.low))
        reject(range_text(range), outcome());
    if (kind == Quantity::whole && value != std::floor(value) && !value_->rounds) reject(wanted, outcome());
    return value;
}

double Setting::number(const Range& range) const {
    return quantity(Quantity::real, range);
}

double Setting::angle(const Range& range) const {
    const double degrees = quantity(Quantity::angle, range);
    if (is_text() && looks_like_radians(text())) {
        warn(fmt::format("{} is in degrees, so {} is {:.4g} degrees; for radians, write \"{} rad\"", key_,
                         in_quotes(text()), degrees, text()));
    }
    return degrees;
}

std::int64_t Setting::whole(const Range& range) const {
    std::int64_t value = std::llround(quantity(Quantity::whole, range));
    // A seed may have more digits than a double keeps.
    if (const auto* exact = value_->as<std::int64_t>()) return *exact;
    if (const std::string digits = spelling();
        digits.find_first_not_of("-0123456789") == std::string::npos && parse_number(digits))
        std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
}

bool Setting::flag() const {
    const std::optional<bool> state = part_ ? Value(*part_).as_switch() : value_->as_switch();
    if (!state) reject("true or false");
    return *state;
}

std::string Setting::text() const {
    if (is_text()) return part_.value_or(*value_->as<std::string>());
    if (value_->typed) return value_->typed->text;
    if (!is_number()) reject("text in quotes");
    return toml_text(*value_);
}

std::string Setting::spelling() const {
    const auto* integer = value_->as<std::int64_t>();
    if (integer == nullptr) return is_text() ? text() : "";
    return value_->hexadecimal ? fmt::format("0x{:06x}", *integer) : std::to_string(*integer);
}

std::size_t Setting::choice(const std::vector<std::string>& names) const {
    if (!is_text()) reject(fmt::format("one of {}", fmt::join(names, ", ")));
    const auto found = find_word(text(), names);
    if (!found) fail(fmt::format("{} cannot be {}{}", key_, in_quotes(text()), advice_on_word(text(), names)));
    return *found;
}

FileReference Setting::file() const {
    if (const auto* given = value_->as<FileReference>()) {
        reading_->inputs.push_back((*given)->path);
        return *given;
    }
    const std::string typed = text();
    if (typed.empty() || typed.find('\0') != std::string::npos) reject("a file's name");
    try {
        FileReference opened = reading_->files.open(typed, value_->source);
        reading_->inputs.push_back(opened->path);
        return opened;
    } catch (const InputError& error) {
        fail(error.what());
    }
}

std::shared_ptr<const FileSeries> Setting::file_series() const {
    if (!is_text() || text().find('\0') != std::string::npos) return nullptr;
    try {
        return reading_->files.series(text(), value_->source);
    } catch (const InputError& error) {
        fail(error.what());
    }
}

FileReference Setting::file_of(const FileSeries& series, std::size_t step, const Location& where) const {
    try {
        FileReference opened = reading_->files.open(series, step);
        reading_->inputs.push_back(opened->path);
        return opened;
    } catch (const InputError& error) {
        throw InputError(where, error.what());
    }
}

std::vector<Setting> Setting::list(const std::string& wanted) const {
    if (!is_list()) reject(wanted);
    check_syntax();
    std::vector<Setting> values;
    for (const Value& item : *value_->as<Value::List>())
        values.emplace_back(*reading_, item, fmt::format("{}.{}", key_, values.size()));
    return values;
}

std::vector<Setting> Setting::items(Splitter split) const {
    if (is_list()) return list("a list");
    const std::vector<std::string> parts = is_text() ? split(text()) : std::vector<std::string>();
    if (parts.size() < 2) return {*this};
    std::vector<Setting> values;
    for (const std::string& part : parts)
        values.emplace_back(*reading_, *value_, fmt::format("{}.{}", key_, values.size())).part_ = part;
    return values;
}

std::vector<std::pair<std::string, Setting>> Setting::table() const {
    if (!is_table()) reject("a table");
    std::vector<std::pair<std::string, Setting>> entries;
    for (const auto& [name, node] : *value_->as<Value::Table>()) {
        entries.emplace_back(name, Setting(*reading_, node, key_.empty() ? name : key_ + "." + name));
    }
    return entries;
}

}  // namespace filigree
