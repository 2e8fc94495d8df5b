"""Where files come in: the drop zone, the examples and the templates. Beside it, undo and redo."""

from collections.abc import Callable

import streamlit as st

from mecdash.files.importing.examples import EXAMPLES, templates
from mecdash.files.source import Source
from mecdash.model.limits import MAX_FILE_BYTES
from mecdash.ui import session, visitor_store
from mecdash.ui.data import offers, state
from mecdash.ui.internals import free_upload
from mecdash.ui.page import plain
from mecdash.ui.visitor_store import KEPT_HOURS
from mecdash.ui.work.upload import KIND_LABELS
from mecdash.ui.work.workspace import Workspace

_DROP_LABEL = "Request log, device and task tables, or a scenario file"
_EXPLAIN_LARGE_FILES = """
globalThis.mecdashTooLarge ??= ["change", "drop", "click"].map((kind) => addEventListener(kind, (event) => {
  const notice = document.querySelector(".data-too-large");
  if (!notice || !event.target.closest(kind === "click" ? "button" : "[data-testid=stFileUploader]")) return;
  notice.textContent = [...(event.dataTransfer ?? event.target).files ?? []]
    .filter((file) => file.size > %(megabytes)d * 1e6)
    .map((file) => `${file.name} was not used: it has ${Math.ceil(file.size / 1e6)} MB, ` +
      "and the page takes files of up to %(megabytes)d MB.")
    .join(" ");
}, true));
"""


def show_welcome() -> None:
    st.text(
        "Bring a request log. Get the bandwidth it needs, "
        "what each device should cache and compute, and a report."
    )
    own, examples = st.columns(2, gap="medium", border=True)
    with own:
        st.header("Drop your files", anchor=False)
        _drop_zone()
        st.markdown(
            "- A **log** is enough: a server's own, or CSV, xlsx, "
            "JSON Lines or Parquet with *device*, *task* and *time*. "
            "Several files are one log.\n"
            "- Add **tables** of devices and tasks if you have them. "
            "What they lack is assumed, and you can change it.\n"
            "- Or open a **scenario** file (JSON).\n"
            f"- Files stay in the server's memory for {KEPT_HOURS} hours, for this browser alone. "
            "*Start over* forgets them."
        )
        with st.popover("Templates"):
            _template_buttons()
    with examples:
        st.header("Or try an example", anchor=False)
        st.text("All three are synthetic: generated, not measured.")
        _example_buttons()


def show_file_bar(space: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="data-bar"):
        _drop_zone()
        with st.popover("Examples"):
            _example_buttons()
            _template_buttons()
        history_buttons()
    files = " · ".join(f"{upload.names} ({KIND_LABELS[kind]})" for kind, upload in space.files.items())
    if files:
        st.caption(plain(("Synthetic example: " if space.example else "Your files: ") + files))


def history_buttons() -> None:
    work = visitor_store.work()
    to_undo = f"drop {offers.names(work.offer)}" if work.offer else work.history.to_undo
    for label, step, move in (("Undo", to_undo, work.undo), ("Redo", work.history.to_redo, work.redo)):
        hint = step and plain(f"{label}: {step}")
        st.button(label, f"data-{label}", hint, _move, (move,), disabled=step is None)
    st.button("Start over", help="Forgets the files and every step, for good.", on_click=_start_over)


def _move(move: Callable[[], None]) -> None:
    state.set_notices()
    move()


def _start_over() -> None:
    state.set_notices()
    session.unpin()
    visitor_store.work().forget()


def take_dropped() -> None:
    """Checked on every run, so that a drop counts even if the run that it caused was cut short."""
    if not (dropped := st.session_state.get(_drop_key())):
        return
    offers.offer_files([Source(file.name, file.getvalue()) for file in dropped])
    del st.session_state["data-drop-key"]
    for file in dropped:
        free_upload(file.file_id)


def explain_large_files() -> None:
    """The browser refuses them unheard by the server, and Streamlit's note goes once the others are taken."""
    script = _EXPLAIN_LARGE_FILES % {"megabytes": MAX_FILE_BYTES // 10**6}
    with st.container(key="data-too-large"):
        st.html(
            f'<div class="data-too-large" aria-live="assertive"></div><script>{script}</script>',
            unsafe_allow_javascript=True,
        )


def _drop_key() -> str:
    return st.session_state.setdefault("data-drop-key", state.new_key("drop"))


def _drop_zone() -> None:
    st.file_uploader(_DROP_LABEL, accept_multiple_files=True, key=_drop_key(), label_visibility="collapsed")


def _example_buttons() -> None:
    for name, example in EXAMPLES.items():
        with st.container(horizontal=True, vertical_alignment="center", key=f"data-example-{name}"):
            st.button(
                example.title, on_click=offers.offer_example, args=(example,), type="primary", width=140
            )
            st.text(example.summary, width="stretch")


def _template_buttons() -> None:
    for source in st.cache_resource(show_spinner=False)(templates)():
        st.download_button(source.name, source.data, source.name, on_click="ignore", type="tertiary")
