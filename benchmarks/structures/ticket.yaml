language: c
include: [ticket.h]
state: struct ticket ticket;
operations:
  lock: ticket_lock(&ticket);
  unlock: ticket_unlock(&ticket);
