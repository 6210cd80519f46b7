// The extension module filigree._core, which binds api/ and jobs/ for Python. The package in filigree/ checks
// and documents the arguments. Text is passed in as bytes. Each task copies its scene, so other Python threads
// may go on changing the original.
#include <pybind11/stl.h>

#include "renderer/api/geometry_arrays.hpp"
#include "renderer/api/projection.hpp"
#include "renderer/api/render.hpp"
#include "renderer/batch/sheet.hpp"
#include "renderer/batch/turntable.hpp"
#include "renderer/jobs/export.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/jobs/save.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/python/arrays.hpp"
#include "renderer/python/task.hpp"

namespace filigree {
namespace {

using Texts = std::vector<std::string>;

/// A finished picture, and the files that saving it must not replace.
struct Rendered {
    Picture picture;
    Paths inputs;
};

Paths paths_of(const Texts& names) {
    return {names.begin(), names.end()};
}

void bind_errors(py::module_& module) {
    static const py::handle input_error =
        py::exception<InputError>(module, "InputError", PyExc_ValueError).release();
    // A message may quote a file's name that is not UTF-8.
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const InputError& error) {
            PyErr_SetString(input_error.ptr(), image_text(error.what()).c_str());
        } catch (const py::builtin_exception&) {
            throw;
        } catch (const std::runtime_error& error) {
            PyErr_SetString(PyExc_RuntimeError, image_text(error.what()).c_str());
        }
    });
}

void bind_scene(py::module_& module) {
    py::class_<HandedFile>(module, "Data").def(py::init(&handed_table));
    py::class_<SharedNumbers>(module, "Numbers", py::buffer_protocol())
        .def_buffer([](const SharedNumbers& numbers) { return numbers.buffer(); });
    py::class_<Scene>(module, "Scene")
        .def(py::init<>())
        .def("copy", [](const Scene& scene) { return scene; })
        .def("at", &Scene::at)
        .def("set", [](Scene& scene, const std::string& key,
                       const py::object& value) { scene.set(key, value_from_python(value)); })
        .def("get", [](const Scene& scene, const std::string& key) { return value_to_python(scene.get(key)); })
        .def("add", [](Scene& scene, const std::string& type, const py::dict& keys) {
            return scene.add(type, *value_from_python(keys).as<Value::Table>());
        });
    module.def("toml_text",
               [](const py::object& value) { return py::bytes(toml_text(value_from_python(value))); });
    module.def("bundled_names", bundled_names);
    py::class_<Rendered, std::shared_ptr<Rendered>>(module, "Picture");  // NOLINT(bugprone-unused-raii)
}

void bind_pictures(py::class_<Task>& tasks) {
    tasks.def("render", [](Task& task, const Scene& given) {
        return task.run([scene = given](Session& session) {
            const Description described = scene.describe();
            Paths inputs;
            for (const auto& input : described.inputs) {
                if (!input.empty()) inputs.push_back(std::filesystem::absolute(input));
            }
            return std::make_shared<Rendered>(Rendered{Render(described, session).finish(session), inputs});
        });
    });
    tasks.def("develop", [](Task& task, const Rendered& rendered) {
        Image image = task.run([&](Session&) { return rendered.picture.image(); });
        return py::make_tuple(SharedNumbers(std::move(image.values)), image.header.width,
                              image.header.channels);
    });
    tasks.def("save_picture", [](Task& task, const Rendered& rendered, const std::string& path) {
        task.run([&](Session& session) {
            check_pictures({path}, rendered.inputs);
            rendered.picture.save(path, session.cancel);
        });
    });
    tasks.def("sheet", [](Task& task, const std::vector<Scene>& scenes, const Texts& outputs, const Texts& vary,
                          int columns, const Texts& labels, std::optional<bool> letters,
                          const std::string& title, bool own_cameras) {
        if (scenes.empty()) throw InputError("a sheet needs a scene");
        if (outputs.empty()) throw InputError("a sheet needs an output");
        SheetJob job{scenes, {}, paths_of(outputs), columns, labels, letters, title, own_cameras};
        for (const std::string& list : vary) job.variations.push_back(parse_variations(list));
        task.run([&](Session& session) { render_sheet(job, session); });
    });
    tasks.def("turntable", [](Task& task, const Scene& scene, const Texts& patterns, int frames,
                              std::optional<std::array<int, 2>> range, std::array<int, 2> shard,
                              const Texts& vary, bool spin, const Texts& videos, double fps, bool alpha) {
        if (patterns.empty() && videos.empty()) throw InputError("a film needs an output or a video");
        TurntableJob job{scene, patterns, frames,           range, {shard[0], shard[1]},
                         {},    spin,     paths_of(videos), fps,   alpha};
        for (const std::string& sweep : vary) job.sweeps.push_back(parse_sweep(sweep));
        task.run([&](Session& session) { render_turntable(completed(job), session); });
    });
}

void bind_data(py::class_<Task>& tasks) {
    tasks.def("load",
              [](Task& task, const std::string& input, const std::string& entry, std::optional<char> up) {
                  return task.run([&](Session&) {
                      Scene scene(SceneRequest{input, {}, entry, up});
                      // Getting any key forces the scene's keys, and the files that they name, to be read.
                      scene.get("version");
                      return scene;
                  });
              });
    tasks.def("info", [](Task& task, const Scene& given, bool measure) {
        return py::bytes(task.run([scene = given, measure](Session& session) {
            return describe_scene(scene, true, session, measure);
        }));
    });
    tasks.def("project", [](Task& task, const Scene& given, const py::buffer& points) {
        const py::buffer_info view = points.request();
        if (view.ndim != 1 || view.itemsize != sizeof(double) ||
            (view.size > 1 && view.strides[0] != view.itemsize))
            throw py::type_error("the points are not a flat array of doubles");
        const std::span numbers(static_cast<const double*>(view.ptr), static_cast<std::size_t>(view.size));
        return SharedNumbers(task.run(
            [scene = given, numbers](Session& session) { return project_points(scene, numbers, session); }));
    });
    tasks.def("save_scene", [](Task& task, const Scene& given, const std::string& path) {
        task.run([scene = given, &path](Session& session) { save_scene(scene, path, session); });
    });
    tasks.def("export", [](Task& task, const Scene& scene, const Texts& outputs, int sides,
                           std::optional<double> millimetres, int grid) {
        const ExportJob job{scene, paths_of(outputs), sides, millimetres, grid};
        task.run([&](Session& session) { export_scene(job, session); });
    });
    tasks.def("geometry", [](Task& task, const Scene& given, std::size_t object) {
        GeometryArrays arrays = task.run(
            [scene = given, object](Session& session) { return geometry_arrays(scene, object, session); });
        return py::make_tuple(SharedNumbers(std::move(arrays.points)), SharedNumbers(std::move(arrays.radii)),
                              SharedNumbers(std::move(arrays.colors)), SharedNumbers(std::move(arrays.edges)),
                              SharedNumbers(std::move(arrays.faces)));
    });
}

void bind_all(py::module_& module) {
    module.attr("version") = FILIGREE_VERSION;
    // A process that multiprocessing forks would wait for ever on the image library's threads, so the library
    // is loaded with a concurrency of one, and starts none.
    tbb::task_arena(1).execute(preload_image_library);
    bind_errors(module);
    bind_scene(module);
    py::class_<Task> tasks(module, "Task");
    tasks.def(py::init<int>()).def("cancel", &Task::cancel).def("share", &Task::share);
    tasks.def("take_warnings", [](Task& task) {
        Texts messages = task.take_warnings();
        for (std::string& message : messages) message = image_text(message);
        return messages;
    });
    bind_pictures(tasks);
    bind_data(tasks);
}

}  // namespace
}  // namespace filigree

PYBIND11_MODULE(_core, module) {  // NOLINT
    filigree::bind_all(module);
}
