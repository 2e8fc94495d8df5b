"""An offer is dropped files that are not in use yet. They replace others only once they read well."""

import streamlit as st

from mecdash.files.importing.examples import Example
from mecdash.files.saved.scenario_file import scenario_bytes
from mecdash.files.source import Source
from mecdash.model.errors import InputError
from mecdash.ui import visitor_store
from mecdash.ui.data import loading, remedies, state
from mecdash.ui.work.upload import Upload, sort_by_kind
from mecdash.ui.work.workspace import Workspace


def names(space: Workspace) -> str:
    return ", ".join(dict.fromkeys(upload.names for upload in space.files.values()))


def offer_files(sources: list[Source]) -> None:
    work, (files, refusals) = visitor_store.work(), sort_by_kind(sources)
    state.set_notices(*refusals)
    if not files:
        return
    # The files on offer stay if these correct one of them, or if they are all that there is.
    waiting = work.offer.files if work.offer else {}
    stays = "scenario" not in {*files, *waiting} and (waiting.keys() & files.keys() or not work.space.files)
    state.set_offer(Workspace({**waiting, **files} if stays else files))


def offer_example(example: Example) -> None:
    state.set_notices()
    typed = {"slot": f"{example.slot_s} s"} if example.slot_s else {}
    state.set_offer(Workspace(sort_by_kind(example.files())[0], example, typed))


def show_offer(data: loading.Data | None) -> None:
    """Take the files on offer if they can be read, and otherwise say why not. `data` is what is in use."""
    work = visitor_store.work()
    if (offer := work.offer) is None:
        return
    device_names = data.scenario.device_names if data else None
    try:
        loading.load(work.space.taking(offer, device_names), "offer")
    except loading.StillReading:
        return
    except InputError as error:
        with st.container(border=True, key="data-offer"):
            with st.container(horizontal=True, vertical_alignment="center"):
                unchanged = " Your work below is as it was." if work.space.files else ""
                st.text(f"Not in use yet: {names(offer)}.{unchanged}", width="stretch")
                st.button("Discard", on_click=state.set_offer, args=(None,))
            remedies.show_fault(offer, error, offered=True)
        return
    with work.lock:
        if work.offer is offer:
            work.history = work.history.after(f"drop {names(offer)}", work.space.taking(offer, device_names))
            work.offer = None
    st.rerun()


def show_displaced(space: Workspace) -> None:
    if not (space.earlier and (displaced := space.displaced)):
        return
    gone = names(Workspace(displaced))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"No longer in use: {gone}.")
        st.button("Bring back", on_click=state.change, args=(f"bring back {gone}", Workspace.brought_back))
        if (old := displaced.get("log")) and (new := space.files.get("log")) and not space.example:
            st.button("Read both as one log", on_click=_offer_both, args=(old, new))
            can_replay = space.continues and "scenario" not in {*space.files, *space.earlier.files}
            if can_replay and st.button("Replay the earlier plan on the new log"):
                state.derived()["replay-for"] = space
            if state.derived().get("replay-for") is space:
                _replay_earlier_plan(space.earlier, old)


def _offer_both(old: Upload, new: Upload) -> None:
    try:
        state.set_offer(Workspace({"log": old.joined(*new.sources)}, continues=True))
    except InputError as error:
        state.set_notices(str(error))


def _replay_earlier_plan(earlier: Workspace, log: Upload) -> None:
    try:
        content = scenario_bytes(loading.load(earlier, "earlier").scenario)
    except loading.StillReading:
        return
    except InputError as error:
        state.derived().pop("replay-for")
        state.set_notices(f"The earlier files give no plan: {error}")
    else:
        state.derived().pop("replay-for")
        scenario = Upload(Source(f"the scenario from {log.source.name}", content), "scenario")
        state.change("replay the earlier plan", lambda space: space.replaying(scenario))
    st.rerun()
