/* A channel with room for two items, whose sender and receiver wait for each other. */
#pragma once

#include <pthread.h>

struct channel {
  pthread_mutex_t mutex;
  pthread_cond_t has_room, has_item;
  int items[2], first, count;
};

static inline void channel_init(struct channel* c) {
  pthread_mutex_init(&c->mutex, NULL);
  pthread_cond_init(&c->has_room, NULL);
  pthread_cond_init(&c->has_item, NULL);
}

static inline void channel_send(struct channel* c, int item) {
  pthread_mutex_lock(&c->mutex);
  while (c->count == 2) pthread_cond_wait(&c->has_room, &c->mutex);
  c->items[(c->first + c->count++) % 2] = item;
  pthread_cond_signal(&c->has_item);
  pthread_mutex_unlock(&c->mutex);
}

static inline int channel_receive(struct channel* c) {
  pthread_mutex_lock(&c->mutex);
  while (c->count == 0) pthread_cond_wait(&c->has_item, &c->mutex);
  int item = c->items[c->first];
  c->first = (c->first + 1) % 2;
  c->count--;
  pthread_cond_signal(&c->has_room);
  pthread_mutex_unlock(&c->mutex);
  return item;
}
