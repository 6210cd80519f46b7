// The live view's page: sends what the user does to filigree, and shows what comes back.
"use strict";

/** @typedef {{do: string, x?: number, y?: number, factor?: number, object?: number, key?: string, on?: boolean}} Action */

/** @type {(id: string) => HTMLElement} */
const element = (id) => document.getElementById(id);
const picture = element("picture");
const token = new URLSearchParams(location.search).get("token");

let state = { version: -1, picture: 0, done: 0, objects: [] };
/** @type {Action[]} */
const waiting = [];
// The latest action that was sent. Others wait for its picture, and are merged meanwhile.
let sent = { number: 0, time: 0 };
let sending = false;
// Whether the picture is to be saved once it is no longer a draft.
let saving = false;

/** @type {(route: string, query?: Object, options?: RequestInit) => Promise<Response>} */
async function ask(route, query = {}, options = {}) {
    const response = await fetch(`${route}?${new URLSearchParams({ ...query, token })}`, options);
    if (!response.ok) throw new Error(await response.text());
    return response;
}

/** @type {(message: string) => void} */
function showError(message) {
    element("error").textContent = message;
    element("error").hidden = !message;
}

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(action: Action) => void} */
function act(action) {
    const last = waiting[waiting.length - 1];
    if (last && last.do === action.do && last.key === action.key && last.object === action.object) {
        waiting.pop();
        if (action.do === "zoom") action.factor = clamp(action.factor * last.factor, 1e-3, 1e3);
        if (action.do === "orbit" || action.do === "pan") {
            action.x = clamp(action.x + last.x, -100, 100);
            action.y = clamp(action.y + last.y, -100, 100);
        }
    }
    waiting.push(action);
    document.body.dataset.clear = false;
    sendNext();
}

/** @type {() => Promise<void>} */
async function sendNext() {
    // After this long, a slow build is given up for the next action.
    const patience = 1000;
    if (sending || waiting.length === 0) return;
    if (state.done < sent.number && performance.now() - sent.time < patience) return;
    sending = true;
    try {
        const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(waiting.shift()) };
        const { number } = await (await ask("action", {}, request)).json();
        sent = { number, time: performance.now() };
        setTimeout(sendNext, patience + 10);
    } catch (error) {
        showError(error.message);
    }
    sending = false;
    sendNext();
    showStatus();
}

/** @type {() => boolean} */
const isBehind = () => sending || waiting.length > 0 || state.done < sent.number;

/** @type {() => void} */
function showStatus() {
    document.body.dataset.clear = Boolean(state.clear) && !isBehind();
    if (!state.picture) {
        element("status").textContent = state.error ? "There is no picture yet." : "Building the scene…";
        return;
    }
    const scaled = state.size[0] < state.asked_size[0] ? `, scaled from ${state.asked_size.join(" × ")}` : "";
    const samples = state.samples ? `${state.samples} of ${state.all_samples} samples` : "Draft";
    element("status").textContent = `${isBehind() ? "Working…" : state.clear ? "Done" : samples} · ${state.size.join(" × ")}${scaled}`;
    element("progress").value = isBehind() ? 0 : state.clear ? 1 : state.samples / state.all_samples;
}

/** @type {(id: string, values: (string|number)[], labels?: string[]) => void} */
function fillList(id, values, labels = values) {
    const list = element(id);
    if ([...list.options].map((option) => option.text).join("\n") === labels.join("\n")) return;
    const chosen = list.selectedIndex;
    list.replaceChildren(...values.map((value, i) => new Option(labels[i], value)));
    list.selectedIndex = clamp(chosen, 0, values.length - 1);
}

/** @type {(id: string, value: string|number|null, placeholder?: string) => void} */
function fillField(id, value, placeholder = "") {
    const field = element(id);
    if (!field.dataset.typing) field.value = value === null ? "" : value;
    field.placeholder = placeholder;
}

const chosenObject = () => state.objects[element("object").selectedIndex];
/** @type {(number: number) => number} */
const rounded = (number) => Number(number.toPrecision(3));

/** @type {() => void} */
function showControls() {
    element("controls").hidden = !state.picture;
    if (!state.picture || isBehind()) return;
    fillList("object", state.objects.map((_, i) => i), state.objects.map((object, i) => `${i}: ${object.type}`));
    element("object-row").hidden = state.objects.length < 2;
    const { iterations, orders, radius, material } = chosenObject();
    element("iterations-row").hidden = !iterations;
    element("orders-row").hidden = !orders;
    element("radius-row").hidden = !radius;
    element("time-row").hidden = state.at === null;
    if (iterations) {
        const atLimit = iterations.value === "limit";
        fillField("iterations", atLimit ? null : iterations.value === null ? iterations.chosen : iterations.value, atLimit ? "∞" : "");
        element("limit").checked = atLimit;
    }
    if (orders) {
        fillField("first-order", orders.value[0]);
        fillField("last-order", orders.value[1]);
    }
    if (radius) fillField("radius", radius.value, radius.chosen ? `auto: ${rounded(radius.chosen)}` : "auto");
    fillList("material", state.materials);
    element("material").value = material.value;
    element("headlight").checked = state.headlight;
    element("time").value = state.at;
    element("moment").value = Number(state.at).toFixed(3);
}

/** @type {() => Promise<void>} */
async function showText() {
    const form = element("form").value;
    if (!state.picture) return;
    const text = form === "command" ? state.command : await (await ask("text", { as: form })).text();
    if (form === element("form").value && text !== element("text").value) element("text").value = text;
}

/** @type {(next: Object) => Promise<void>} */
async function showPicture(next) {
    const before = picture.src;
    picture.src = URL.createObjectURL(await (await ask("picture")).blob());
    await picture.decode();
    URL.revokeObjectURL(before);
    picture.style.setProperty("--aspect", next.size[0] / next.size[1]);
    picture.style.setProperty("--width", `${next.size[0]}px`);
    picture.hidden = false;
}

/** @type {() => Promise<void>} */
async function saveIfWanted() {
    if (!saving || state.draft || isBehind()) return;
    saving = false;
    element("save").textContent = "Save picture";
    const href = URL.createObjectURL(await (await ask("figure")).blob());
    const download = `${state.name.replace(/\.[^.]*$/, "")}.png`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @type {() => Promise<void>} */
async function follow() {
    for (;;) {
        try {
            const next = await (await ask("state", state.version < 0 ? {} : { seen: state.version })).json();
            if (next.picture && next.picture !== state.picture) await showPicture(next);
            state = { done: 0, ...next };
            sendNext();
            document.title = `${state.name || "View"} – Filigree`;
            element("name").textContent = state.name || "Filigree";
            showError(state.error || "");
            const items = (state.warnings || []).map((textContent) => Object.assign(document.createElement("li"), { textContent }));
            element("warnings").replaceChildren(...items);
            showControls();
            await showText();
            showStatus();
            await saveIfWanted();
        } catch (error) {
            showError(error instanceof TypeError ? "filigree view has stopped, or cannot be reached." : error.message);
            await new Promise((resume) => setTimeout(resume, 2000));
            state.version = -1;
        }
    }
}

/** @type {(event: MouseEvent, factor: number) => void} */
function zoomAt(event, factor) {
    const box = picture.getBoundingClientRect();
    const x = clamp((event.clientX - box.left) / box.width, 0, 1);
    const y = clamp((event.clientY - box.top) / box.height, 0, 1);
    act({ do: "zoom", x, y, factor });
}

/** @type {() => void} */
function listenToPointer() {
    let last = null;
    picture.addEventListener("pointerdown", (event) => {
        picture.setPointerCapture(event.pointerId);
        last = event;
    });
    picture.addEventListener("lostpointercapture", () => { last = null; });
    picture.addEventListener("pointermove", (event) => {
        if (!last || event.pointerId !== last.pointerId) return;
        const x = (event.clientX - last.clientX) / picture.clientHeight;
        const y = (event.clientY - last.clientY) / picture.clientHeight;
        last = event;
        if (x || y) act({ do: event.shiftKey || event.buttons > 1 ? "pan" : "orbit", x, y });
    });
    picture.addEventListener("wheel", (event) => {
        event.preventDefault();
        // A notch of the wheel is about 100 pixels, or three lines.
        const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
        if (notches) zoomAt(event, 1.25 ** clamp(-notches, -20, 20));
    }, { passive: false });
    picture.addEventListener("dblclick", (event) => zoomAt(event, event.shiftKey ? 1 / 3 : 3));
    picture.addEventListener("contextmenu", (event) => event.preventDefault());
    picture.addEventListener("keydown", (event) => {
        const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
        const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
        if (event.ctrlKey || event.metaKey || event.altKey || !(move || factor)) return;
        event.preventDefault();
        if (move) act({ do: event.shiftKey ? "pan" : "orbit", x: move[0] / 36, y: move[1] / 36 });
        if (factor) act({ do: "zoom", x: 0.5, y: 0.5, factor });
    });
}

/** @type {() => void} */
function listenToControls() {
    const edit = (key, value) => act({ do: "edit", object: element("object").selectedIndex, key, value: String(value) });
    const onChange = (id, handle) => {
        const field = element(id);
        field.addEventListener("input", () => { field.dataset.typing = "yes"; });
        field.addEventListener("change", () => {
            delete field.dataset.typing;
            handle(field.value.trim().toLowerCase(), field);
        });
    };
    const scaleRadius = (factor) => {
        const radius = Number(element("radius").value) || chosenObject().radius.chosen;
        if (!radius) return showError("Type a radius to start from: each piece of this object has a size of its own.");
        element("radius").value = rounded(radius * factor);
        edit("radius", element("radius").value);
    };
    onChange("object", showControls);
    onChange("iterations", (value) => edit("iterations", value));
    onChange("limit", (_, box) => edit("iterations", box.checked ? "limit" : "auto"));
    onChange("first-order", (value) => edit("orders", value && `[${value},${Math.max(value, element("last-order").value)}]`));
    onChange("last-order", (value) => edit("orders", value && `[${Math.min(value, element("first-order").value)},${value}]`));
    onChange("radius", (value) => edit("radius", value || "auto"));
    onChange("material", (_, list) => edit("material", list.value));
    onChange("headlight", (_, box) => act({ do: "headlight", on: box.checked }));
    onChange("form", showText);
    element("thinner").addEventListener("click", () => scaleRadius(1 / 1.25));
    element("thicker").addEventListener("click", () => scaleRadius(1.25));
    element("time").addEventListener("input", (event) => act({ do: "seek", at: Number(event.target.value) }));
    element("reset").addEventListener("click", () => act({ do: "reset" }));
    element("save").addEventListener("click", () => {
        saving = true;
        element("save").textContent = "Saving…";
        saveIfWanted().catch((error) => showError(error.message));
    });
    element("copy").addEventListener("click", async (event) => {
        element("text").select();
        await navigator.clipboard.writeText(element("text").value);
        event.target.textContent = "Copied";
        setTimeout(() => { event.target.textContent = "Copy"; }, 1500);
    });
}

listenToPointer();
listenToControls();
follow();
