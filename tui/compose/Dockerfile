# Written by blocktel compose.
FROM python:3.11-slim

# A new volume starts as a copy of the image's /state, owner included.
RUN useradd --create-home --uid 1000 blocktel && install -d -o blocktel -g blocktel /state \
    && ln -s /setup/drills /drills
USER blocktel
WORKDIR /home/blocktel

COPY --chown=blocktel:blocktel pyproject.toml README.md LICENSE source/
COPY --chown=blocktel:blocktel post source/post
COPY --chown=blocktel:blocktel line source/line
COPY --chown=blocktel:blocktel tui source/tui
RUN python -m venv venv && venv/bin/pip install --no-cache-dir ./source

# Copied, since a mount keeps the host's owner and umask and may be unreadable here.
# It comes last, so that editing the line or a drill installs nothing again.
COPY --chown=blocktel:blocktel docker /setup

ENV PATH=/home/blocktel/venv/bin:$PATH TERM=xterm-256color
CMD ["blocktel", "--help"]
