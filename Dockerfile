# Any Debian-like image with Python 3.11 or later will do.
ARG BASE=python:3.13-slim

FROM ${BASE} AS build
RUN python3 -m venv /opt/uv && /opt/uv/bin/pip install --quiet --no-cache-dir "uv>=0.9,<1"
ENV UV_PROJECT_ENVIRONMENT=/opt/sedcore UV_PYTHON_DOWNLOADS=never UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1
WORKDIR /source
# The dependencies first, so that a change to Sedcore alone does not fetch them again.
COPY pyproject.toml uv.lock ./
RUN /opt/uv/bin/uv sync --quiet --frozen --no-dev --extra opcua --no-install-project --python python3
COPY . .
RUN /opt/uv/bin/uv sync --quiet --frozen --no-dev --extra opcua --no-editable --python python3

FROM ${BASE}
RUN useradd --uid 10001 --no-create-home --home-dir /data --shell /usr/sbin/nologin sedcore \
    && install -d -o sedcore -g sedcore -m 700 /data
COPY --from=build /opt/sedcore /opt/sedcore

# The kernels are compiled for the processor that runs them, so they are kept on the volume and not in the image.
ENV PATH=/opt/sedcore/bin:$PATH PYTHONUNBUFFERED=1 NUMBA_CACHE_DIR=/data/cache \
    SEDCORE_DATA_DIR=/data SEDCORE_HOST=0.0.0.0 SEDCORE_PORT=8050
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=10s --start-period=5m CMD ["python", "-I", "-c", \
    "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['SEDCORE_PORT']), timeout=8); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["sedcore-dashboard"]
