#include "bench/raster/gl/device.hpp"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>
#include <vector>

namespace filigree::bench {
namespace {

[[noreturn]] void fail_without_egl(const std::string& cause) {
    throw std::runtime_error(
        fmt::format("cannot rasterize: {}. Install EGL and a driver; on Debian or Ubuntu: apt-get install "
                    "libegl1 libegl-mesa0 libopengl0 libgl1-mesa-dri",
                    cause));
}

/// Checks for a library in advance, because libepoxy aborts if one is missing.
bool can_load(const char* library) {
    return dlopen(library, RTLD_LAZY) != nullptr;
}

bool lists(const char* extensions, const char* name) {
    return extensions != nullptr && epoxy_extension_in_string(extensions, name);
}

template <class Function>
Function egl_function(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

/// Returns the EGL displays to try: graphics cards first, and then Mesa's surfaceless platform, which falls
/// back on llvmpipe.
std::vector<EGLDisplay> headless_displays() {
    const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    if (!lists(extensions, "EGL_EXT_platform_base")) return {};
    const auto display_of = egl_function<PFNEGLGETPLATFORMDISPLAYEXTPROC>("eglGetPlatformDisplayEXT");
    std::vector<EGLDisplay> displays;
    if (lists(extensions, "EGL_EXT_platform_device")) {
        std::array<EGLDeviceEXT, 32> devices{};
        EGLint count = 0;
        egl_function<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(devices.size(), devices.data(), &count);
        const auto text_of = egl_function<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
        for (EGLint i = 0; i < count; ++i) {
            if (!lists(text_of(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software"))
                displays.push_back(display_of(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
        }
    }
    if (lists(extensions, "EGL_MESA_platform_surfaceless"))
        displays.push_back(display_of(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
    return displays;
}

std::shared_ptr<void> current_context_on(EGLDisplay display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE) return {};
    eglBindAPI(EGL_OPENGL_API);
    constexpr std::array<EGLint, 7> wanted{EGL_CONTEXT_MAJOR_VERSION,
                                           4,
                                           EGL_CONTEXT_MINOR_VERSION,
                                           5,
                                           EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                           EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                           EGL_NONE};
    const std::shared_ptr<void> context(
        eglCreateContext(display, nullptr, EGL_NO_CONTEXT, wanted.data()), [display](EGLContext ended) {
            eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
            if (ended != EGL_NO_CONTEXT) eglDestroyContext(display, ended);
            eglTerminate(display);
        });
    const bool current =
        context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context.get()) == EGL_TRUE;
    return current ? context : nullptr;
}

void attach_stage(GLuint program, GLenum stage, const std::string& source) {
    const Handle shader(glCreateShader(stage), [](GLuint name) { glDeleteShader(name); });
    const std::array<const char*, 3> parts{"#version 450 core\n",
                                           stage == GL_VERTEX_SHADER ? "#define VERTEX\n" : "", source.c_str()};
    glShaderSource(shader, parts.size(), parts.data(), nullptr);
    glCompileShader(shader);
    GLint compiled = 0;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    std::array<char, 2048> log{};
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    if (compiled == 0) throw std::runtime_error(fmt::format("OpenGL cannot compile a shader: {}", log.data()));
    glAttachShader(program, shader);
}

}  // namespace

Handle new_buffer(const void* data, std::size_t bytes) {
    GLuint name = 0;
    glCreateBuffers(1, &name);
    glNamedBufferStorage(name, static_cast<GLsizeiptr>(bytes), data, 0);
    return {name, [](GLuint ended) { glDeleteBuffers(1, &ended); }};
}

Handle new_texture(GLenum target) {
    GLuint name = 0;
    glCreateTextures(target, 1, &name);
    return {name, [](GLuint ended) { glDeleteTextures(1, &ended); }};
}

Handle new_framebuffer() {
    GLuint name = 0;
    glCreateFramebuffers(1, &name);
    return {name, [](GLuint ended) { glDeleteFramebuffers(1, &ended); }};
}

Handle new_vertex_array() {
    GLuint name = 0;
    glCreateVertexArrays(1, &name);
    return {name, [](GLuint ended) { glDeleteVertexArrays(1, &ended); }};
}

void check_gl(const std::string& doing) {
    const GLenum error = glGetError();
    if (error == GL_OUT_OF_MEMORY) throw std::runtime_error("OpenGL ran out of memory while " + doing);
    if (error != GL_NO_ERROR)
        throw std::runtime_error(fmt::format("OpenGL error {:#x} while {}", error, doing));
}

std::string gl_text(GLenum name) {
    const GLubyte* text = glGetString(name);
    return text != nullptr ? reinterpret_cast<const char*>(text) : "unknown";
}

int gl_number(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

Device::Device(int threads) {
    setenv("LP_NUM_THREADS", std::to_string(threads).c_str(), 1);
    if (!can_load("libEGL.so.1")) fail_without_egl("there is no EGL library");
    if (!can_load("libOpenGL.so.0") && !can_load("libGL.so.1")) fail_without_egl("there is no OpenGL library");
    for (EGLDisplay display : headless_displays()) {
        context_ = current_context_on(display);
        if (context_) return;
    }
    fail_without_egl("no EGL driver offers OpenGL 4.5 without a display");
}

GLuint Device::program(const std::string& source) {
    if (const auto known = programs_.find(source); known != programs_.end()) return known->second;
    Handle program(glCreateProgram(), [](GLuint name) { glDeleteProgram(name); });
    attach_stage(program, GL_VERTEX_SHADER, source);
    attach_stage(program, GL_FRAGMENT_SHADER, source);
    glLinkProgram(program);
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    std::array<char, 2048> log{};
    glGetProgramInfoLog(program, log.size(), nullptr, log.data());
    if (linked == 0) throw std::runtime_error(fmt::format("OpenGL cannot link a shader: {}", log.data()));
    return programs_[source] = std::move(program);
}

}  // namespace filigree::bench
