FROM python:3.11-slim

# uv's --torch-backend takes PyTorch's CPU wheel, without several gigabytes of CUDA libraries.
COPY requirements.txt /tmp/requirements.txt
RUN pip install --no-cache-dir "uv>=0.13,<0.14" \
    && uv pip install --system --no-cache --compile-bytecode --torch-backend=cpu \
        -r /tmp/requirements.txt \
    && pip uninstall --yes uv \
    && useradd --create-home --uid 1000 user

WORKDIR /app
COPY . .
RUN chmod -R a+rX . && python -m compileall -q .

USER 1000
ENV HOME=/home/user
ENV PYTHONUNBUFFERED=1
ENV STREAMLIT_SERVER_ADDRESS=0.0.0.0
ENV STREAMLIT_SERVER_PORT=7860
EXPOSE 7860

HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; server = http.client.HTTPConnection('127.0.0.1', int(os.environ['STREAMLIT_SERVER_PORT']), timeout=5); server.request('GET', '/_stcore/health'); sys.exit(server.getresponse().status != 200)"]

# A Space, which sets SPACE_ID, shows the app in a frame where the XSRF cookie is not sent, so that
# uploads would fail. Anywhere else the protection stays on.
CMD ["sh", "-c", "if [ -n \"$SPACE_ID\" ]; then export STREAMLIT_SERVER_ENABLE_XSRF_PROTECTION=false; fi; exec python -m core app --headless"]
