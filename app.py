"""The web app. Start it with `streamlit run app.py`."""

from ui import navigation

navigation.run()
