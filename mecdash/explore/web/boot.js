// Streamlit calls this on every rerun. It builds the named module once, then only hands it new data.
// Python puts the constants THEME and PLOTLY_VERSION above this text.

const served = (path) => new URL(`web/${path}`, location.href).href;

function attach(tag, attributes) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement(tag), attributes, { onload, onerror }));
  });
}

function once(name, load) {
  const loading = globalThis.mecdashLoading ??= new Map();
  if (!loading.has(name)) {
    loading.set(name, load());
    loading.get(name).catch(() => loading.delete(name));
  }
  return loading.get(name);
}

function inflate(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function deliver(host, bytes) {
  const { module, data } = await inflate(bytes);
  if (!host.app) {
    const [{ create }] = await Promise.all([
      import(served(`${module}.js`)),
      once(module, () => attach("link", { rel: "stylesheet", href: served(`${module}.css`) })),
      once("plotly", () => attach("script", { src: served(`plotly.min.js?v=${PLOTLY_VERSION}`) })),
    ]);
    host.root.replaceChildren();
    host.app = create(host.root, { theme: THEME, send: (request) => host.send("request", request) });
  }
  await host.app.update(data);
}

export default function ({ data, parentElement, setStateValue }) {
  const host = parentElement.mecdash ??= { root: document.createElement("div"), queue: Promise.resolve() };
  host.root.classList.add("md");
  host.send = setStateValue;
  if (host.root.parentElement !== parentElement) parentElement.append(host.root);
  host.queue = host.queue.then(() => deliver(host, data)).catch((error) => {
    console.error(error);
    if (!host.app) host.root.textContent = "This part of the page did not load. Reload to try again.";
  });
}
