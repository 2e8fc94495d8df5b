// Streamlit calls this on every rerun. It builds the named module once, then only hands it new data.
// Python puts a constant THEME above this text.

const served = (path) => new URL(`component/mecdash.ui.component.${path}`, location.href).href;

function loadOnce(tag, attributes) {
  const loading = globalThis.mecdashLoading ??= new Map();
  const url = attributes.src ?? attributes.href;
  if (!loading.has(url)) {
    const promise = new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement(tag), attributes, { onload, onerror }));
    });
    promise.catch(() => loading.delete(url));
    loading.set(url, promise);
  }
  return loading.get(url);
}

function inflate(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function deliver(host, bytes) {
  const { module, data } = await inflate(bytes);
  if (!host.app) {
    const [{ create }] = await Promise.all([
      import(served(`web/${module}.js`)),
      loadOnce("link", { rel: "stylesheet", href: served(`web/${module}.css`) }),
      loadOnce("script", { src: served("plotly/plotly.min.js") }),
    ]);
    host.root.replaceChildren();
    host.app = create(host.root, { theme: THEME, send: (request) => host.send("request", request) });
  }
  host.app.update(data);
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
