language: c
include: [channel.h]
state: struct channel channel;
setup: channel_init(&channel);
operations:
  send: channel_send(&channel, $value);
  receive: r0 = channel_receive(&channel);
