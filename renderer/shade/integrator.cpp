#include "renderer/shade/integrator.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

enum VertexDimension : std::uint32_t { for_light, for_bounce, for_choice, for_roulette, dimensions_a_vertex };

std::uint32_t dimension(int depth, VertexDimension use) {
    return first_path_dimension + dimensions_a_vertex * static_cast<std::uint32_t>(depth) + use;
}

/// 1 in the body of the picture, falling smoothly to 0 at its edge.
float edge_fade(const SampleRequest& request, const std::array<int, 2>& size) {
    const float band = 0.19F * static_cast<float>(std::min(size[0], size[1]));
    const auto ramp = [&](int at, int extent) {
        const float t = std::min(static_cast<float>(std::min(at, extent - 1 - at)) / band, 1.0F);
        return t * t * (3 - 2 * t);
    };
    return ramp(request.x, size[0]) * ramp(request.y, size[1]);
}

Vec2 bounce_sample(const Sampler& sampler, int depth) {
    return sampler.two(dimension(depth, for_bounce));
}

Vec2 light_sample(const Sampler& sampler, int depth, std::uint32_t branch, std::uint32_t branches) {
    return sampler.split(branch, branches).two(dimension(depth, for_light));
}

/// Soft shadows on what the camera sees are most of a picture's noise, and a second shadow ray costs far less
/// than a second path. A single light with hard shadows gains nothing from it.
std::uint32_t first_light_samples(const std::vector<Light>& lights) {
    if (lights.size() != 1) return lights.empty() ? 0 : 2;
    const auto* sun = std::get_if<Sun>(&lights.front());
    return std::holds_alternative<PointLight>(lights.front()) || (sun != nullptr && sun->is_narrow()) ? 1 : 2;
}

}  // namespace

BatchIntegrator::BatchIntegrator(const Shot& shot)
    : shot_(shot), first_light_samples_(first_light_samples(shot.lighting.lights)) {}

BatchIntegrator::Contact BatchIntegrator::contact_of(const Ray& ray, const Hit& hit) const {
    const Finish& finish = shot_.finishes[hit.object];
    Contact contact{ray, hit.object, finish, shot_.world.surface(ray, hit), {}};
    contact.color = finish.paint.at(contact.surface.label, contact.surface.position);
    // A smooth normal can face away from the ray at an outline, where no material is defined.
    Vec3& normal = contact.surface.normal;
    constexpr double least_cosine = 1e-3;
    if (const double cosine = -normal.dot(ray.direction); cosine < least_cosine) {
        normal = (normal - (least_cosine - cosine) * ray.direction).normalized();
    }
    return contact;
}

void BatchIntegrator::add_if_clear(const Ray& ray, const Color& light, std::uint32_t slot) {
    shadow_rays_.push_back(ray);
    pending_.push_back({light, slot});
}

void BatchIntegrator::resolve_pending() {
    shot_.world.occlude(shadow_rays_, blocked_);
    ray_count_ += shadow_rays_.size();

    for (std::size_t i = 0; i < pending_.size(); ++i) {
        samples_[pending_[i].slot].light += pending_[i].light * static_cast<float>(1 - blocked_[i]);
    }
    shadow_rays_.clear();
    pending_.clear();
}

/// Russian roulette. A path that carries little light adds little noise when it stops. A pixel's paths share
/// one random number, so that just the expected count of them goes on.
void BatchIntegrator::play_roulette(int depth) {
    constexpr float always_kept = 0.4F;
    rays_.clear();
    paths_.clear();
    const Sampler* pixel = nullptr;
    double credit = 0;
    for (std::size_t i = 0; i < next_paths_.size(); ++i) {
        Path& path = next_paths_[i];

        if (const float chance = path.throughput.maxCoeff() * (1 / always_kept); depth > 0 && chance < 1) {
            const Sampler& sampler = requests_[path.slot].sampler;
            if (pixel == nullptr || !pixel->same_pixel(sampler))
                credit = sampler.one(dimension(depth, for_roulette));
            pixel = &sampler;
            credit += chance;
            if (credit < 1) continue;
            credit -= 1;
            path.throughput *= 1 / chance;
        }
        rays_.push_back(next_rays_[i]);
        paths_.push_back(path);
    }
    next_rays_.clear();
    next_paths_.clear();
}

template <class Kind>
void BatchIntegrator::scatter_from(const Kind& material, const Contact& contact, const Path& path, int depth) {
    const Ray& ray = contact.ray;
    const Surface& surface = contact.surface;
    const Sampler& sampler = requests_[path.slot].sampler;
    const Basis axes(surface.normal);
    const Incidence at{axes.to_local(-ray.direction), contact.color, ray.inside == contact.object};
    const Vertex vertex{surface.before, std::is_same_v<Kind, Glass> ? Vec3::Zero() : surface.normal};
    const auto start_for = [&](const Vec3& in) -> const Vec3& {
        return in.z() > 0 ? surface.before : surface.beyond;
    };

    const std::uint32_t branches = depth == 0 ? first_light_samples_ : std::min(first_light_samples_, 1U);
    for (std::uint32_t branch = 0; branch < branches; ++branch) {
        const Arrival arrival = shot_.lighting.sample(vertex, light_sample(sampler, depth, branch, branches));
        const Vec3 in = axes.to_local(arrival.direction);
        const Scattering scattering = material.evaluate(at, in);
        if (arrival.density > 0 && scattering.density > 0) {
            const double weight = arrival.density == infinity
                                      ? 1.0 / branches
                                      : balanced(branches * arrival.density, scattering.density);
            add_if_clear({start_for(in), arrival.direction, arrival.distance, ray.detail},
                         path.throughput * scattering.value * (arrival.radiance * static_cast<float>(weight)),
                         path.slot);
        }
    }

    const Bounce bounce = sample_material(material, at, bounce_sample(sampler, depth),
                                          [&] { return sampler.one(dimension(depth, for_choice)); });
    Path next{path.throughput * bounce.weight, path.slot, vertex, bounce.density, path.outer};
    if (!(next.throughput.maxCoeff() > 0)) return;

    int inside = ray.inside;
    if (bounce.in.z() < 0) {
        inside = at.inside ? path.outer : contact.object;
        next.outer = at.inside ? no_object : ray.inside;
    }
    const Vec3 direction = axes.to_world(bounce.in);
    // One step of Newton's method keeps the length from drifting over many bounces.
    next_rays_.push_back({start_for(bounce.in), direction * (1.5 - 0.5 * direction.squaredNorm()), infinity,
                          ray.detail, inside});
    next_paths_.push_back(next);
}

void BatchIntegrator::scatter(const Contact& contact, const Path& path, int depth) {
    std::visit([&](const auto& material) { scatter_from(material, contact, path, depth); },
               contact.finish.material);
}

/// A light and the sky are each sampled once. Light that objects throw onto the floor is left out.
void BatchIntegrator::catch_shadow(const Contact& contact, std::uint32_t slot) {
    const Surface& surface = contact.surface;
    const Sampler& sampler = requests_[slot].sampler;
    const auto add = [&](const Vec3& direction, double distance, const Color& light) {
        samples_[slot].unshadowed += luminance(light);
        add_if_clear({surface.before, direction, distance, contact.ray.detail}, light, slot);
    };
    if (shot_.lighting.sky.maxCoeff() > 0) {
        add(Basis(surface.normal).to_world(square_to_cosine(bounce_sample(sampler, 0))), infinity,
            shot_.lighting.sky);
    }
    for (std::uint32_t branch = 0; branch < first_light_samples_; ++branch) {
        const Arrival arrival = shot_.lighting.sample({surface.before, surface.normal},
                                                      light_sample(sampler, 0, branch, first_light_samples_));
        const double cosine = arrival.direction.dot(surface.normal);
        if (!(arrival.density > 0 && cosine > 0)) continue;
        const double density = first_light_samples_ * (arrival.density == infinity ? 1 : arrival.density);
        add(arrival.direction, arrival.distance,
            arrival.radiance * static_cast<float>(cosine / (pi * density)));
    }
}

/// Every material is matt, every light shines from its centre, and the environment casts no shadow.
void BatchIntegrator::shade_preview(const Contact& contact, std::uint32_t slot) {
    const Surface& surface = contact.surface;
    Sample& sample = samples_[slot];
    sample.light += contact.color * shot_.lighting.ambient(surface.normal);
    sample.unshadowed = luminance(sample.light);
    const auto shine = [&](const auto& light) {
        if constexpr (requires { light.from_centre(surface.before); }) {
            const Arrival arrival = light.from_centre(surface.before);
            const double cosine = arrival.direction.dot(surface.normal);
            if (!(arrival.density > 0 && cosine > 0)) return;
            const Color lit = contact.color * arrival.radiance * static_cast<float>(cosine / pi);
            sample.unshadowed += luminance(lit);
            if (shot_.image.shadows) {
                add_if_clear({surface.before, arrival.direction, arrival.distance, contact.ray.detail}, lit,
                             slot);
            } else {
                sample.light += lit;
            }
        }
    };
    for (const Light& light : shot_.lighting.lights) std::visit(shine, light);
}

void BatchIntegrator::shade_occlusion(const Contact& contact, std::uint32_t slot) {
    const Vec3 direction =
        Basis(contact.surface.normal).to_world(square_to_cosine(bounce_sample(requests_[slot].sampler, 0)));
    samples_[slot].unshadowed = 1;
    add_if_clear({contact.surface.before, direction, shot_.ao_distance, contact.ray.detail}, Color::Ones(),
                 slot);
}

FILIGREE_WIDE void BatchIntegrator::first_hits(bool unlit) {
    const Integrator integrator = shot_.image.integrator;
    for (std::uint32_t slot = 0; slot < rays_.size(); ++slot) {
        const Ray& ray = rays_[slot];
        const Hit& hit = hits_[slot];
        Sample& sample = samples_[slot] = {
            Color::Zero(), Color::Zero(), Eigen::Vector3f::Zero(), Color::Zero(), 0, 0, false};
        sample.covered = hit.object != no_object && !shot_.finishes[hit.object].shadow_only;
        if (!sample.covered && !shot_.image.hides_sky())
            sample.backdrop = integrator == Integrator::ao ? Color::Ones() : shot_.lighting.backdrop(ray);
        if (hit.object == no_object) continue;

        const Contact contact = contact_of(ray, hit);
        if (sample.covered) {
            sample.albedo = contact.color.min(1.0F);
            sample.normal = contact.surface.normal.cast<float>();
        } else {
            sample.catches = contact.finish.fades ? edge_fade(requests_[slot], shot_.image.size) : 1;
        }
        if (unlit) continue;
        if (integrator == Integrator::ao) {
            shade_occlusion(contact, slot);
        } else if (std::holds_alternative<Emissive>(contact.finish.material)) {
            sample.light = contact.color * contact.finish.glow;
        } else if (integrator == Integrator::preview) {
            shade_preview(contact, slot);
        } else if (sample.covered) {
            scatter(contact, {Color::Ones(), slot, {}, infinity, no_object}, 0);
        } else {
            catch_shadow(contact, slot);
        }
    }
}

FILIGREE_WIDE void BatchIntegrator::later_hits(int depth) {
    const Lighting& lighting = shot_.lighting;
    // The bounce is weighed against all the light samples that its vertex took.
    const double share = depth == 1 ? 1.0 / std::max(first_light_samples_, 1U) : 1;
    for (std::size_t i = 0; i < rays_.size(); ++i) {
        const Ray& ray = rays_[i];
        const Hit& hit = hits_[i];
        const Path& path = paths_[i];
        Color& light = samples_[path.slot].light;
        light += path.throughput * lighting.met(ray, hit.distance, path.from, share * path.density);
        if (hit.object == no_object) continue;
        const Finish& finish = shot_.finishes[hit.object];
        if (finish.glow == 0 && depth > shot_.image.bounces) continue;
        const Contact contact = contact_of(ray, hit);
        if (finish.glow == 0) {
            scatter(contact, path, depth);
            continue;
        }
        double sampled = 0;
        if (finish.light) {
            sampled = lighting.chance(*finish.light, path.from) *
                      std::get<GlowLight>(lighting.lights[*finish.light])
                          .density(contact.surface, ray.direction, hit.distance);
        }
        light += path.throughput * contact.color *
                 static_cast<float>(finish.glow * mis_weight(share * path.density, sampled));
    }
}

std::span<Sample> BatchIntegrator::trace(std::span<const SampleRequest> requests, bool unlit) {
    requests_ = requests;
    samples_.resize(requests.size());
    rays_.resize(requests.size());
    for (std::size_t i = 0; i < requests.size(); ++i)
        rays_[i] = shot_.camera.sample_ray(requests[i].x, requests[i].y, requests[i].sampler);
    for (int depth = 0; !rays_.empty(); ++depth) {
        shot_.world.intersect(rays_, hits_);
        ray_count_ += rays_.size();
        if (depth == 0) {
            first_hits(unlit);
        } else {
            later_hits(depth);
        }
        resolve_pending();
        play_roulette(depth);
    }
    return samples_;
}

}  // namespace filigree
