// Finds the signature in frames that a device has tagged, untagged, translated or encapsulated.
#include "receiver.h"

#include <netinet/icmp6.h>
#include <netinet/in.h>
#include <rte_ether.h>

// Room for the deepest signature that a profile makes, and for a device's own headers.
#define DEEPEST_OFFSET 384
#define ETHERTYPE_OFFSET 12
#define TAG_SIZE 4

// remember moves an offset to the front, where the next frame looks first.
static void remember(struct tg_receiver *r, unsigned offset)
{
	unsigned i = 0;
	while (i < r->n_offsets && r->offsets[i] != offset)
		i++;
	if (i == r->n_offsets && r->n_offsets < TG_MAX_OFFSETS)
		r->n_offsets++;
	for (i = TG_MIN(i, TG_MAX_OFFSETS - 1u); i > 0; i--)
		r->offsets[i] = r->offsets[i - 1];
	r->offsets[0] = (uint16_t)offset;
}

void tg_receiver_expect(struct tg_receiver *r, const struct tg_frames *frames)
{
	for (uint32_t i = 0; i < frames->n_layouts; i++)
		remember(r, frames->layouts[i].signature);
}

// is_tpid knows the tags that a profile accepts: those of internal/frame/tags.go.
static bool is_tpid(uint16_t type)
{
	return type == RTE_ETHER_TYPE_VLAN || type == RTE_ETHER_TYPE_QINQ ||
	       type == RTE_ETHER_TYPE_QINQ1;
}

// ethertype gives the EtherType behind any VLAN tags, and the offset of the payload.
static uint16_t ethertype(const struct rte_mbuf *mbuf, unsigned *payload)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	for (unsigned at = ETHERTYPE_OFFSET;; at += TAG_SIZE) {
		*payload = at + 2;
		if (*payload > mbuf->data_len)
			return 0;
		uint16_t type = (uint16_t)(frame[at] << 8 | frame[at + 1]);
		if (!is_tpid(type))
			return type;
	}
}

// padded says whether a frame grew only to Ethernet's minimum, with or without its tags.
static bool padded(const struct tg_receiver *r, const struct rte_mbuf *mbuf,
                   const struct tg_match *match)
{
	const unsigned shortest = RTE_ETHER_MIN_LEN - RTE_ETHER_CRC_LEN;
	unsigned payload;
	ethertype(mbuf, &payload);
	return mbuf->pkt_len > match->offset + r->mix->tails[match->slot] &&
	       mbuf->pkt_len >= shortest &&
	       mbuf->pkt_len <= shortest + payload - RTE_ETHER_HDR_LEN &&
	       mbuf->pkt_len % TAG_SIZE == 0;
}

static bool intact_at(struct tg_receiver *r, const struct rte_mbuf *mbuf, unsigned offset,
                      struct tg_match *match)
{
	if (!tg_receiver_match(r, mbuf, offset, match) ||
	    !(match->intact || padded(r, mbuf, match)))
		return false;
	match->intact = true;
	remember(r, offset);
	return true;
}

// cut_short finds a frame that was cut inside its signature, which ends the shortest frames.
static bool cut_short(struct tg_receiver *r, const struct rte_mbuf *mbuf, unsigned offset,
                      struct tg_match *match)
{
	if (offset + 4 > mbuf->data_len || offset + TG_SIGNATURE_SIZE <= mbuf->data_len)
		return false;
	const uint8_t *signature = rte_pktmbuf_mtod(mbuf, const uint8_t *) + offset;
	uint32_t tag = rte_be_to_cpu_32(tg_load32(signature));
	uint32_t source = (tag & TG_TAG_SENDER) - r->first_source;
	if ((tag & ~(TG_TAG_SENDER | TG_TAG_MARKER)) != r->tag || source >= r->n_sources)
		return false;
	*match = (struct tg_match){.signature.tag = tag, .source = &r->sources[source]};
	match->sequence = tag & TG_TAG_MARKER ? 0 : match->source->first;
	match->slot = TG_NO_SLOT;
	if (offset + TG_SEQUENCE_AT + sizeof(uint32_t) <= mbuf->data_len) {
		uint32_t low = rte_be_to_cpu_32(tg_load32(signature + TG_SEQUENCE_AT));
		match->slot = tg_mix_slot(r->mix, tg_ledger_sequence(match->source->ledger, low));
	}
	return true;
}

bool tg_receiver_search(struct tg_receiver *r, const struct rte_mbuf *mbuf, struct tg_match *match)
{
	for (unsigned i = 0; i < r->n_offsets; i++)
		if (intact_at(r, mbuf, r->offsets[i], match))
			return true;
	// At a new place, the length has to agree too, which rules out a match by chance.
	for (unsigned at = RTE_ETHER_HDR_LEN; at < TG_MIN(mbuf->data_len, DEEPEST_OFFSET); at += 2)
		if (intact_at(r, mbuf, at, match))
			return true;
	for (unsigned i = 0; i < r->n_offsets; i++)
		if (tg_receiver_match(r, mbuf, r->offsets[i], match) ||
		    cut_short(r, mbuf, r->offsets[i], match))
			return true;
	return false;
}

void tg_receiver_note_stray(struct tg_receiver *r, const struct rte_mbuf *mbuf)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	for (unsigned i = 0; i < r->n_offsets; i++) {
		if (r->offsets[i] + TG_SIGNATURE_SIZE > mbuf->data_len)
			continue;
		uint32_t tag = tg_signature_read(frame + r->offsets[i]).tag;
		if ((tag & ~TG_TAG_SENDER) == r->tag)
			TG_PUBLISH(r->stray, (tag & TG_TAG_SENDER) + 1);
	}
}

bool tg_is_fragment(const struct rte_mbuf *mbuf)
{
	// Byte 6 starts IPv4's flags and fragment offset, and is IPv6's next header.
	enum { at = 6, more_fragments_and_offset = 0x3f };
	unsigned payload;
	uint16_t type = ethertype(mbuf, &payload);
	if (payload + at + 2 > mbuf->data_len)
		return false;
	const uint8_t *ip = rte_pktmbuf_mtod(mbuf, const uint8_t *) + payload;
	if (type == RTE_ETHER_TYPE_IPV4)
		return (ip[at] & more_fragments_and_offset) || ip[at + 1];
	return type == RTE_ETHER_TYPE_IPV6 && ip[at] == IPPROTO_FRAGMENT;
}

bool tg_is_neighbor_frame(const struct rte_mbuf *mbuf)
{
	enum { next_header = 6, icmp_type = 40 };
	static const uint8_t bridges[] = {0x01, 0x80, 0xc2, 0x00, 0x00, 0x00};
	if (mbuf->data_len >= sizeof(bridges) &&
	    memcmp(rte_pktmbuf_mtod(mbuf, const void *), bridges, sizeof(bridges)) == 0)
		return true;
	unsigned payload;
	uint16_t type = ethertype(mbuf, &payload);
	if (type != RTE_ETHER_TYPE_IPV6 || payload + icmp_type >= mbuf->data_len)
		return type == RTE_ETHER_TYPE_ARP;
	const uint8_t *ip = rte_pktmbuf_mtod(mbuf, const uint8_t *) + payload;
	return ip[next_header] == IPPROTO_ICMPV6 &&
	       (ip[icmp_type] == ND_NEIGHBOR_SOLICIT || ip[icmp_type] == ND_NEIGHBOR_ADVERT);
}
