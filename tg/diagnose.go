package tg

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"

	"github.com/tgsearch/tgsearch/search"
)

// smallFrameSize passes any MTU, and has room for any headers.
const smallFrameSize = 512

// diagnose says what the probe saw of a direction whose frames do not come back whole.
func (g *Generator) diagnose(ctx context.Context, probe search.Trial, d search.Direction) error {
	from, to := g.ports[d.From], g.ports[d.To]
	if d.Fragments > 0 {
		return fmt.Errorf("the frames from port %s came back on port %s as IP fragments; raise the device's MTU, or use smaller frames", from.spec, to.spec)
	}
	return fmt.Errorf("none of the frames from port %s came back on port %s: %s", from.spec, to.spec, g.cause(ctx, probe, d))
}

func (g *Generator) cause(ctx context.Context, probe search.Trial, d search.Direction) string {
	from := g.ports[d.From]
	stray, strayed := g.engine.Stray(d.From)
	otherWayWorks := slices.ContainsFunc(probe.Directions, func(back search.Direction) bool { return back.From == d.To && back.Received > 0 })
	size := largestOf(from.frames)
	switch {
	case d.Sent == 0:
		return "the port takes no frames; check that the device is running, its MTU, and that it does not send pause frames"
	case strayed:
		return fmt.Sprintf("they came out on the wrong port, %s; ports are taken in pairs, so check their order, the cabling and the device's routes", g.ports[stray].spec)
	case d.Late > 0:
		return "they arrive too late; raise --drain"
	case g.tooLong(ctx, d.From):
		return fmt.Sprintf("frames of %d bytes do, so those of %d are too long somewhere; if the device adds headers, give the size that it makes with --max-frame-size, and otherwise raise its MTU", smallFrameSize, size)
	case d.Corrupt > 0 && g.config.VerifyPayload:
		return "they arrive with a changed payload or the wrong length; check what the device does to the payload, or leave out --verify-payload"
	case d.Corrupt > 0:
		return "they arrive with the wrong length, or too long for the port; check what the device does to the payload, and give --max-frame-size if it adds headers"
	case d.Foreign >= d.Sent && !g.config.CountAll:
		return "as many other frames did; if the device encrypts them, give --counting all"
	case otherWayWorks && d.From > d.To:
		return "they pass in the other direction only, as through a NAT or a stateful filter; give --unidirectional, or check the device's route and next hop for this way"
	case otherWayWorks:
		return "they pass in the other direction only, as through a NAT or a stateful filter; swap the ports and give --unidirectional, or check the device's route and next hop for this way"
	}
	causes := fmt.Sprintf("check the cabling or the device's ports and flows, the order of the ports, the destination MAC %s (a router needs --gateway or --dst-mac), "+
		"the device's routes, VLANs, filters and MTU, and that its delay is below --drain", net.HardwareAddr(from.frames.Templates[0].Data[:6]))
	if habit := cmp.Or(g.ports[d.To].nic.Family().DarkPath, from.nic.Family().DarkPath); habit != "" {
		causes += "; as for the NIC, " + habit
	}
	switch {
	case g.anyPort(func(p *port) bool { return p.sawBPDU.Load() }):
		return g.spanningTree()
	case g.builtIn():
		return causes
	}
	return causes + "; also, " + g.spanningTree()
}

// tooLong tries small frames, which is the only way to see that the others are too long where a port or the kernel
// drops those unseen.
func (g *Generator) tooLong(ctx context.Context, from int) bool {
	if largestOf(g.ports[from].frames) <= smallFrameSize {
		return false
	}
	traffic := g.config.Traffic
	if g.SetTraffic(traffic.WithFrameSize(smallFrameSize)) != nil {
		return false
	}
	passes := func() bool {
		trial, _ := g.probeOnce(ctx)
		return slices.ContainsFunc(trial.Directions, func(d search.Direction) bool { return d.From == from && d.Received > 0 })
	}
	small := passes()
	// The others get another try, since the path may have opened just now.
	return g.SetTraffic(traffic) == nil && small && !passes()
}
