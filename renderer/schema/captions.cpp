#include "renderer/schema/captions.hpp"

#include <fmt/ranges.h>

#include "renderer/image/image_file.hpp"
#include "renderer/keys/key_path.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {

namespace {

[[noreturn]] void fail_for_format(const std::string& format) {
    throw InputError(
        fmt::format("{} is no format for this value; for a number, write it like .2f, .3g, .1e, 04d or .0%",
                    in_quotes(format)));
}

/// Formats with fmt, after refusing anything but an alignment, a sign, a short width and a short precision.
template <class T>
std::string with_format(const T& value, const std::string& format, std::string_view layout,
                        std::string_view type) {
    int digits = 0;
    for (const char c : layout) {
        digits = c < '0' || c > '9' ? 0 : digits + (digits == 0 && c == '0' ? 0 : 1);
        if (digits > 2 || std::string_view("0123456789.+- <>^_#").find(c) == std::string_view::npos)
            fail_for_format(format);
    }
    try {
        return fmt::format(fmt::runtime(fmt::format("{{:{}{}}}", layout, type)), value);
    } catch (const fmt::format_error&) {
        fail_for_format(format);
    }
}

std::string number_caption(double number, const std::string& format) {
    const bool has_type =
        !format.empty() && std::string_view("deEfFgG%").find(format.back()) != std::string_view::npos;
    const std::string layout = format.substr(0, format.size() - (has_type ? 1 : 0));
    const bool is_whole =
        number == std::floor(number) && std::abs(number) < 1e15 && layout.find('.') == std::string::npos;
    const char type = has_type ? format.back() : is_whole ? 'd' : 'g';
    if (type == 'd' && !(std::abs(number) < 9e18)) fail_for_format(format);
    if (type == 'd') return with_format(std::llround(number), format, layout, "d");
    const auto written = [&](double value) {
        return type == '%' ? with_format(100 * value, format, layout, "f") + "%"
                           : with_format(value, format, layout, {&type, 1});
    };
    // A number that rounds to zero has no minus sign.
    return written(-number) == written(0) ? written(0) : written(number + 0.0);
}

std::optional<std::string> value_caption(const Value& value, const std::string& format) {
    if (const auto* whole = value.as<std::int64_t>(); whole != nullptr && format.empty())
        return std::to_string(*whole);
    if (value.number()) return number_caption(*value.number(), format);
    if (const auto* list = value.as<Value::List>()) {
        std::vector<std::string> items;
        for (const Value& item : *list) {
            const std::optional<std::string> text = value_caption(item, format);
            if (!text) return std::nullopt;
            items.push_back(*text);
        }
        return items.empty() ? std::nullopt : std::optional(fmt::format("[{}]", fmt::join(items, ", ")));
    }
    std::string text;
    if (const auto* file = value.as<FileReference>()) {
        text = (*file)->path.filename().string();
    } else if (const auto* flag = value.as<bool>()) {
        text = *flag ? "true" : "false";
    } else if (value.as<std::string>() != nullptr) {
        text = *value.as<std::string>();
    } else {
        return std::nullopt;
    }
    return with_format(image_text(text), format,
                       std::string_view(format).substr(0, format.size() - (format.ends_with('s') ? 1 : 0)), "");
}

/// The position just after the TeX that opens at `dollar`.
std::size_t end_of_tex(std::string_view text, std::size_t dollar) {
    std::size_t end = dollar + 1;
    while (end < text.size() && text[end] != '$') end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
}

/// The values of one scene, by the names that captions give them.
class SceneCaptions {
public:
    SceneCaptions(Description& scene, double moment)
        : scene_(scene), moment_(moment), values_(values_of(scene, Listing::complete)) {}

    void fill(std::string& text, const Source& source) {
        try {
            text = filled_caption(text, scene_.text.math,
                                  [&](const std::string& name) { return value_of(name, source); });
        } catch (const InputError& error) {
            throw InputError(source.location(), error.what());
        }
    }

private:
    Value value_of(const std::string& name, const Source& source) {
        if (name == "at") {
            scene_.shows_moment = true;
            return moment_;
        }
        if (name == "file") return shown_file();
        const auto warn = [&](const std::string& cause) {
            scene_.warnings.push_back(
                source.warning(fmt::format("{{{}}} is drawn as it is typed, because {}", name, cause)));
        };
        if (name == "file.number") {
            const auto found =
                std::ranges::find_if(scene_.objects, [](const Object& each) { return each.files != nullptr; });
            if (found != scene_.objects.end() && !found->files->numbers.empty())
                return found->files->numbers[found->step];
            warn("there is no series of files whose names differ only in one number");
            return {};
        }
        const std::size_t dot = name.find('.');
        try {
            const Value& value = look_up(values_, name);
            if (value.is_nothing() && dot != std::string::npos)
                warn("that key is automatic or off, and has no value");
            return value;
        } catch (const InputError& error) {
            if (dot != std::string::npos && find_section(name.substr(0, dot))) {
                warn(error.what());
            } else if (values_.find("object")->as<Value::List>()->front().find(name) != nullptr) {
                warn(fmt::format("a key needs its whole name, such as {{object.0.{}}}", name));
            } else if (scene_.has_file_series() && (name == "t" || name == "time")) {
                warn("it is no key; {file.number} is the number in the file's name");
            }
            return {};
        }
    }

    /// The file of the first object that has a series, or else of the first that has a file, or else the
    /// scene's.
    Value shown_file() const {
        for (const bool needs_series : {true, false}) {
            for (const Object& object : scene_.objects) {
                Value file = object.files || !needs_series ? object.get("file") : Value();
                if (!file.is_nothing()) return file;
            }
        }
        return scene_.name;
    }

    Description& scene_;
    double moment_;
    Value values_;
};

}  // namespace

std::string filled_caption(std::string_view text, bool math, const CaptionValues& value_of) {
    std::string filled;
    int doubled = 0;  // How many {{ are still open. Only those are closed by }}.
    for (std::size_t at = 0, next = 1; at < text.size(); at = next++) {
        const std::string_view rest = text.substr(at);
        if (math && (rest[0] == '$' || rest.starts_with("\\$")))
            next = rest[0] == '$' ? end_of_tex(text, at) : at + 2;
        if (rest.starts_with("{{") || (doubled > 0 && rest.starts_with("}}"))) {
            doubled += rest[0] == '{' ? 1 : -1;
            filled += text[next++];
            continue;
        }
        const std::size_t close = rest[0] == '{' ? rest.find_first_of("{}$\n", 1) : std::string_view::npos;
        if (close != std::string_view::npos && rest[close] == '}') {
            const std::size_t colon = std::min(rest.find(':'), close);
            const std::string format(colon < close ? rest.substr(colon + 1, close - colon - 1) : "");
            if (const auto shown = value_caption(value_of(std::string(rest.substr(1, colon - 1))), format)) {
                filled += math ? replace_all(*shown, "$", "\\$") : *shown;
                next = at + close + 1;
                continue;
            }
        }
        filled += text.substr(at, next - at);
    }
    return filled;
}

void fill_captions(Description& scene, double moment) {
    std::vector<std::string> typed{scene.title};
    for (const auto& label : scene.labels) typed.push_back(label.text);
    if (std::ranges::none_of(typed,
                             [](const std::string& text) { return text.find('{') != std::string::npos; }))
        return;
    SceneCaptions captions(scene, moment);
    captions.fill(scene.title, scene.title_source);
    for (auto& label : scene.labels) captions.fill(label.text, label.origin.keys.at("text"));
    scene.typed_captions = std::move(typed);
}

}  // namespace filigree
