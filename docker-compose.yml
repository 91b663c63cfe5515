# A whole line: a broker, the wires and trains, and each post. Written by blocktel compose.

x-blocktel: &blocktel
  build: .
  restart: unless-stopped
  environment:
    BLOCKTEL_BROKER: mqtt://broker:1883
    BLOCKTEL_LINE: double-coded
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
        set_tcp_nodelay true
        persistence false
        max_packet_size 1048576
        connection_messages false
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
    command: [blocktel, line, /setup/line.toml, --clock, '20', --traffic]
    depends_on:
      broker:
        condition: service_healthy
    volumes: ["line:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, status]

  # With no action before it, "sent nothing" is true of any post that answers, whatever the traffic.
  creil:
    <<: *post
    command: [blocktel, post, Creil, --headless, --auto]
    volumes: ["creil:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, do, 'expect "Creil" sent nothing']

  montataire:
    <<: *post
    command: [blocktel, post, Montataire, --headless, --auto]
    volumes: ["montataire:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, do, 'expect "Montataire" sent nothing']

  cramoisy:
    <<: *post
    command: [blocktel, post, Cramoisy, --headless, --auto]
    volumes: ["cramoisy:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, do, 'expect "Cramoisy" sent nothing']

  mouy:
    <<: *post
    command: [blocktel, post, Mouy, --headless, --auto]
    volumes: ["mouy:/state"]
    healthcheck:
      <<: *check
      test: [CMD, blocktel, do, 'expect "Mouy" sent nothing']

volumes:
  line:
  creil:
  montataire:
  cramoisy:
  mouy:
