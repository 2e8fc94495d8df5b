"""Where files come in: the drop zone, the examples and the templates."""

import streamlit as st

from mecdash.files.examples import EXAMPLES, templates
from mecdash.files.source import Source
from mecdash.ui.data.workspace import KIND_LABELS, Workspace
from mecdash.ui.kept import KEPT_HOURS
from mecdash.ui.page import plain, widget_key

_DROP_LABEL = "Request log, device and task tables, or a scenario file"


def show_welcome(space: Workspace) -> None:
    st.text(
        "Bring a request log. Get the bandwidth it needs, "
        "what each device should cache and compute, and a report."
    )
    own, examples = st.columns(2, gap="medium", border=True)
    with own:
        st.header("Drop your files", anchor=False)
        _drop_zone(space)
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
        _example_buttons(space)


def show_file_bar(space: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="data-bar"):
        _drop_zone(space)
        with st.popover("Examples"):
            _example_buttons(space)
            _template_buttons()
        st.button("Start over", on_click=space.start_over)
    files = " · ".join(f"{upload.names} ({KIND_LABELS[kind]})" for kind, upload in space.files.items())
    st.caption(plain(("Synthetic example: " if space.example else "Your files: ") + files))


def show_way_back(space: Workspace) -> None:
    if space.replaced is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"No longer in use: {', '.join(space.replaced.names)}.")
        st.button("Bring back", on_click=space.bring_back)
        if (
            (old := space.replaced.files.get("log"))
            and (new := space.files.get("log"))
            and new is not old
            and not space.example
        ):
            st.button("Read both as one log", on_click=space.join_logs)
        if space.replaced.scenario is not None:
            st.button("Replay the earlier plan on the new log", on_click=space.replay_earlier_plan)


def take_dropped(space: Workspace) -> None:
    """Checked on every run, so that a drop counts even if the run that it caused was cut short."""
    if dropped := st.session_state.get(_drop_key(space)):
        space.add([Source(file.name, file.getvalue()) for file in dropped])


def _drop_key(space: Workspace) -> str:
    return widget_key(f"drop-{space.generation}")


def _drop_zone(space: Workspace) -> None:
    st.file_uploader(
        _DROP_LABEL, accept_multiple_files=True, key=_drop_key(space), label_visibility="collapsed"
    )


def _example_buttons(space: Workspace) -> None:
    for name, example in EXAMPLES.items():
        with st.container(horizontal=True, vertical_alignment="center", key=f"data-example-{name}"):
            st.button(example.title, on_click=space.load_example, args=(example,), type="primary", width=140)
            st.text(example.summary, width="stretch")


def _template_buttons() -> None:
    for source in st.cache_resource(show_spinner=False)(templates)():
        st.download_button(source.name, source.data, source.name, on_click="ignore", type="tertiary")
