"""Where each question is on the Your data page."""

from mecdash.ui.data import tabs


def tab_of(question):
    if question in (tabs.PLAN, *(check.question for check in tabs.ABOUT_THE_PLAN)):
        return tabs.ADVICE
    return tabs.WHAT_IF if question in (check.question for check in tabs.WHAT_IFS) else question
