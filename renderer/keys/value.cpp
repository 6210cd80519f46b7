#include "renderer/keys/value.hpp"

#include <algorithm>
#include <cmath>

#include "renderer/keys/typed_value.hpp"

namespace filigree {

Source Source::command_line() {
    static const auto nameplate = std::make_shared<const TextFile>("command line", "");
    return {nameplate, 0, by_flag};
}

Location Source::location() const {
    if (!file) return {};
    return file->text().empty() ? Location{file->name()} : file->locate(file->text().substr(offset));
}

std::string Source::warning(const std::string& cause) const {
    const Location where = location();
    return InputError({where.file, where.line}, cause).what();
}

std::optional<bool> Value::as_switch() const {
    if (const auto* state = as<bool>()) return *state;
    const auto* whole = as<std::int64_t>();
    const auto* text = as<std::string>();
    const std::string word = text != nullptr ? *text : whole != nullptr ? std::to_string(*whole) : "";
    return word == "0" || word == "1" ? word == "1" : parse_switch(word);
}

std::optional<double> Value::number() const {
    if (const auto* whole = as<std::int64_t>()) return static_cast<double>(*whole);
    const auto* real = as<double>();
    return real != nullptr ? std::optional(*real) : std::nullopt;
}

const Value* Value::find(std::string_view name) const {
    if (const auto* table = as<Table>()) {
        for (const auto& [key, value] : *table) {
            if (key == name) return &value;
        }
    }
    return nullptr;
}

Value Value::from(const Source& where) && {
    source = where;
    key_offset = where.offset;
    if (auto* list = as<List>()) {
        for (Value& item : *list) item = std::move(item).from(where);
    } else if (auto* table = as<Table>()) {
        for (auto& entry : *table) entry.second = std::move(entry.second).from(where);
    }
    return std::move(*this);
}

double interpolate(double from, double to, double share, Pace pace) {
    if (pace == Pace::steps || !(to / from > 0) || !std::isnormal(to / from) || share == 1)
        return std::lerp(from, to, share);
    return std::clamp(from * std::pow(to / from, share), std::min(from, to), std::max(from, to));
}

Value interpolate(const Value& from, const Value& to, double share, Pace pace) {
    const auto* first = from.as<Value::List>();
    const auto* last = to.as<Value::List>();
    Value result;
    if (from.number() && to.number()) {
        const double number = interpolate(*from.number(), *to.number(), share, pace);
        result = number == std::floor(number) && std::abs(number) < 0x1p53
                     ? Value(static_cast<std::int64_t>(number))
                     : Value(number);
        result.rounds = true;
    } else if (first != nullptr && last != nullptr && first->size() == last->size()) {
        Value::List items;
        for (std::size_t i = 0; i < first->size(); ++i)
            items.push_back(interpolate((*first)[i], (*last)[i], share, pace));
        result = std::move(items);
    } else if (from.as<Value::Table>() != nullptr && to.as<Value::Table>() != nullptr && share < 1) {
        result = from;
        for (auto& [name, item] : *result.as<Value::Table>()) {
            if (const Value* next = to.find(name)) item = interpolate(item, *next, share, pace);
        }
    } else {
        return share < 1 ? from : to;
    }
    result.source = to.source;
    return result;
}

}  // namespace filigree
