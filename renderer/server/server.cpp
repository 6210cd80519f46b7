#include "renderer/server/server.hpp"

#include <future>
#include <thread>

#include "primitives/text/words.hpp"
#include "renderer/image/image_io.hpp"
#include "renderer/server/guarded_server.hpp"
#include "renderer/view/live.hpp"
#include "renderer/view/watch.hpp"

namespace filigree {

namespace {

using httplib::Request;
using httplib::Response;

struct PageFile {
    const char *route, *type, *text;
};

constexpr std::array page_files{
#include "page_files.inc"
};

/// Sends the body through a content provider. cpp-httplib would otherwise compress it, which takes longer than
/// sending it over loopback.
void send_bytes(Response& response, const std::shared_ptr<const std::string>& bytes, const std::string& type) {
    response.set_content_provider(bytes->size(), type,
                                  [bytes](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
                                      return sink.write(bytes->data() + offset, length);
                                  });
}

void send_text(Response& response, std::string text, const std::string& type) {
    send_bytes(response, std::make_shared<const std::string>(std::move(text)), type + "; charset=utf-8");
}

void send_json(Response& response, const nlohmann::json& json) {
    send_text(response, json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace),
              "application/json");
}

std::string copied_text(const Display& display, const std::string& form) {
    if (!display.scene) throw InputError("there is no picture yet");
    if (form == "command") return display.scene->command();
    if (form == "scene") return display.scene->scene_text();
    if (form == "camera" || form == "keyframe") return display.placed->camera_text(form == "keyframe");
    throw InputError("'as' must be command, scene, camera or keyframe");
}

void add_routes(GuardedServer& server, ViewChannel& channel) {
    for (const PageFile& file : page_files) {
        server.Get(file.route, [&](const Request&, Response& response) {
            send_text(response, replace_all(file.text, "{token}", server.token()), file.type);
        });
    }
    server.Get("/state", [&](const Request& request, Response& response) {
        std::optional<std::uint64_t> seen;
        if (request.has_param("seen"))
            seen = std::strtoull(request.get_param_value("seen").c_str(), nullptr, 10);
        send_json(response, channel.display(seen).state);
    });
    server.Get("/picture", [&](const Request&, Response& response) {
        const auto png = channel.display().pngs.shown;
        if (!png) throw InputError("there is no picture yet");
        send_bytes(response, png, "image/png");
    });
    server.Get("/figure", [&](const Request&, Response& response) {
        const auto png = channel.display().pngs.figure;
        if (!png) throw InputError("the picture is still a draft");
        send_bytes(response, png, "image/png");
    });
    server.Get("/text", [&](const Request& request, Response& response) {
        send_text(response, copied_text(channel.display(), request.get_param_value("as")), "text/plain");
    });
    server.Post("/action", [&](const Request& request, Response& response) {
        send_json(response, {{"number", channel.post(parse_action(request.body))}});
    });
    server.set_exception_handler([](const Request&, Response& response, std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const std::exception& error) {
            response.status = dynamic_cast<const InputError*>(&error) != nullptr ? 400 : 500;
            send_text(response, error.what(), "text/plain");
        }
    });
}

/// Posts a Reload action whenever one of the scene's files is saved. It runs until `cancel` or `stop` is
/// requested, and then closes the channel.
void watch_files(ViewChannel& channel, std::vector<std::filesystem::path> files, Cancel cancel,
                 const std::stop_token& stop) {
    const std::filesystem::path folder = absolute(files.back()).parent_path();
    FileWatch watch;
    while (!cancel.requested() && !stop.stop_requested()) {
        const Display display = channel.display();
        if (!display.watched.empty()) files = display.watched;
        std::vector<std::filesystem::path> all = files;
        // The error may be a missing file, so the scene's folder is watched for it to appear.
        if (!display.state.value("error", "").empty()) all.push_back(folder);
        if (watch.saved(all)) channel.post(action::Reload());
        std::this_thread::sleep_for(std::chrono::milliseconds(150));
    }
    channel.close();
}

}  // namespace

void serve_view(const ViewJob& job, Session& session, const std::function<void(const std::string&)>& ready) {
    preload_image_library();
    AdjustedScene scene(job.request, job.flags);
    ViewChannel channel;
    GuardedServer server(job.port);
    add_routes(server, channel);
    std::future<bool> serving = std::async(std::launch::async, [&] { return server.listen_after_bind(); });
    const auto finish = [&] {
        channel.close();
        // A stop that comes before the server has started is lost.
        do {
            server.stop();
        } while (serving.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready);
    };
    try {
        const std::jthread watching([&, files = scene.describe().inputs](const std::stop_token& stop) {
            watch_files(channel, files, session.cancel, stop);
        });
        ready(server.address());
        render_live(std::move(scene), channel);
    } catch (...) {
        finish();
        throw;
    }
    finish();
    throw Interrupted("the view is closed");
}

}  // namespace filigree
