"""The workspace and its history, as plain values. Nothing here knows Streamlit."""
