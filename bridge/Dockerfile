# The image of the Home Assistant app. It also runs as a plain container: see docs/container.md.

# This is not named BUILD_FROM, because older Supervisors set that to their Alpine base.
ARG BASE_IMAGE=debian:trixie-slim

FROM ${BASE_IMAGE} AS python
# Home Assistant may set TZ to an old zone name such as Asia/Calcutta, which needs tzdata-legacy.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        ca-certificates python3 tzdata tzdata-legacy \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/*

# pip stays in this stage, since the image goes into every backup.
FROM python AS libraries
COPY requirements.txt /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends python3-pip \
    && python3 -m pip install --no-cache-dir --root-user-action ignore --only-binary :all: \
        --target /opt/scd-bridge --requirement /tmp/requirements.txt
COPY scd_bridge /opt/scd-bridge/scd_bridge
RUN python3 -m compileall -q /opt/scd-bridge/scd_bridge

FROM python
COPY --from=libraries /opt/scd-bridge /opt/scd-bridge
RUN printf '#!/bin/sh\nPYTHONPATH=/opt/scd-bridge exec python3 -P -m scd_bridge "$@"\n' \
        >/usr/local/bin/scd-bridge \
    && chmod +x /usr/local/bin/scd-bridge

# /dev/shm is in memory, so the heartbeat never writes to an SD card.
ENV LANG=C.UTF-8 \
    SCD_CONTAINER=1 \
    SCD_HEARTBEAT_FILE=/dev/shm/scd-bridge-heartbeat \
    STATE_DIRECTORY=/data
WORKDIR /data

# The loop that draws touches the file every 5 s, whether or not the broker is there.
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s --retries=3 \
    CMD find "$SCD_HEARTBEAT_FILE" -newermt '20 seconds ago' | grep -q .

ENTRYPOINT ["scd-bridge"]
CMD ["app"]
