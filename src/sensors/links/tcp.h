#pragma once

#include "sensors/links/link.h"

#define MYAKU_TYPE_TCP_LINK (myaku_tcp_link_get_type())
G_DECLARE_FINAL_TYPE(MyakuTcpLink, myaku_tcp_link, MYAKU, TCP_LINK, MyakuLink)

/* The place is "HOST:PORT", with an IPv6 address in brackets. */
MyakuLink *myaku_tcp_link_new(const char *place);
