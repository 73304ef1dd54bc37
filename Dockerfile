FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/bulletin && /opt/bulletin/bin/pip install --no-cache-dir --constraint constraints.txt .
# Where npm can't be had, the image is built all the same, and phones give no verdict offline.
RUN (apt-get update && apt-get install --yes --no-install-recommends npm \
    && BULLETIN_RUNTIME_DIR=/opt/bulletin/runtime /opt/bulletin/bin/bulletin offline install --lang en) \
    || echo "The offline runtime is not installed."

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home bulletin && install --directory --owner bulletin --mode 700 /data
COPY --from=build /opt/bulletin /opt/bulletin
ENV PATH=/opt/bulletin/bin:$PATH BULLETIN_DATA_DIR=/data BULLETIN_RUNTIME_DIR=/opt/bulletin/runtime PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["bulletin", "serve", "--host", "0.0.0.0"]
