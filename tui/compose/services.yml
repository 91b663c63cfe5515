# A whole line: a broker, the wires and trains, and each post. Written by blocktel compose.

x-blocktel: &blocktel
  build: .
  restart: unless-stopped
  environment:
    BLOCKTEL_BROKER: mqtt://broker:1883
    BLOCKTEL_LINE: %name
    BLOCKTEL_STATE_DIR: /state

x-post: &post
  <<: *blocktel
  depends_on:
    line:
      condition: service_healthy

x-check: &check
  interval: 10s
  timeout: 15s
  retries: 3
  start_period: 20s

services:
  broker:
    image: eclipse-mosquitto:2.0
    user: mosquitto
    restart: unless-stopped
    # It writes its own configuration: a mounted one is unreadable to it under a strict umask.
    command:
      - sh
      - -ec
      - |
        cat >/tmp/mosquitto.conf <<END
        listener 1883
        allow_anonymous true
%settings
        END
        exec mosquitto -c /tmp/mosquitto.conf
    ports:
      - "127.0.0.1:${BLOCKTEL_PORT:-1883}:1883"
    healthcheck:
      <<: *check
      interval: 3s
      # At QoS 1 it waits for the broker's acknowledgement.
      test: [CMD, mosquitto_pub, -h, "127.0.0.1", -p, "1883", -q, "1", -t, health, "-n"]

  line:
    <<: *blocktel
    command: %command
    depends_on:
      broker:
        condition: service_healthy
    volumes: ["line:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, status]

  # With no action before it, "sent nothing" is true of any post that answers, whatever the traffic.
%posts
volumes:
%volumes
