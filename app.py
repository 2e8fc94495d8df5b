import streamlit as st

# Streamlit imports this file to find the server, and then runs it as the first page.
if __name__ == "__main__":
    from mecdash.ui.explore_page import show_explore

    show_explore()
else:
    from mecdash.ui.server import opening_a_browser, routes

    app = st.App(__file__, routes=routes(), lifespan=opening_a_browser)
