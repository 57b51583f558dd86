ARG BASE=python:3.13-slim
FROM ${BASE}

WORKDIR /opt/sedcore
COPY . .
RUN python3 -m venv /tmp/uv && /tmp/uv/bin/pip install --no-cache-dir uv \
    && /tmp/uv/bin/uv sync --frozen --no-dev --no-editable --no-cache --compile-bytecode \
    && rm -rf /tmp/uv build \
    && useradd --create-home --uid 10001 sedcore && install -d -o sedcore /data

USER sedcore
ENV PATH=/opt/sedcore/.venv/bin:$PATH SEDCORE_DATA_DIR=/data NUMBA_CACHE_DIR=/data/cache
VOLUME /data
EXPOSE 8050
CMD ["sedcore-dashboard", "--host", "0.0.0.0"]
