package neighbor

import (
	"bytes"
	"net"
	"net/netip"
	"testing"
)

var (
	asker, holder = net.HardwareAddr{2, 0, 0, 0, 0, 1}, net.HardwareAddr{2, 0, 0, 0, 0, 2}
	qinq          = []byte{0x88, 0xa8, 0, 5, 0x81, 0, 0, 6}
)

func request(from, target string) Message {
	return Message{Request: true, Tags: qinq, SenderMAC: asker, Sender: netip.MustParseAddr(from), Target: netip.MustParseAddr(target)}
}

func TestRequestAndReply(t *testing.T) {
	for _, c := range []struct {
		request        Message
		askAt, replyTo string
	}{
		{request("198.18.1.2", "198.18.1.1"), "ff:ff:ff:ff:ff:ff", asker.String()},
		{request("2001:2::2", "2001:2::12:3456"), "33:33:ff:12:34:56", asker.String()},
		{request("::", "2001:2::1"), "33:33:ff:00:00:01", "33:33:00:00:00:01"},
	} {
		question, _ := c.request.Frame()
		heard, ok := Parse(question)
		if !ok || !heard.Request || heard.Target != c.request.Target || net.HardwareAddr(question[:6]).String() != c.askAt {
			t.Fatalf("%x reads as %+v", question, heard)
		}
		answer, _ := heard.Reply(holder).Frame()
		got, ok := Parse(answer)
		if !ok || got.Request || got.Sender != c.request.Target || !bytes.Equal(got.SenderMAC, holder) ||
			!bytes.Equal(got.Tags, qinq) || net.HardwareAddr(answer[:6]).String() != c.replyTo {
			t.Errorf("%x reads as %+v", answer, got)
		}
	}
}

func TestEveryTPIDThatAProfileAccepts(t *testing.T) {
	for _, tags := range [][]byte{{0x81, 0, 0, 5}, {0x88, 0xa8, 0, 5}, {0x91, 0, 0, 5}, {0x91, 0, 0, 5, 0x81, 0, 0, 6}, {0x88, 0xa8, 0, 5, 0x91, 0, 0, 6}} {
		for _, m := range []Message{request("198.18.1.2", "198.18.1.1"), request("2001:2::2", "2001:2::1")} {
			m.Tags = tags
			question, _ := m.Frame()
			if !bytes.Equal(Tags(question), tags) || IsIPv6(question) != m.Sender.Is6() {
				t.Errorf("%x has the tags %x and IPv6 %v", question, Tags(question), IsIPv6(question))
			}
			heard, ok := Parse(question)
			if !ok || heard.Target != m.Target || !bytes.Equal(heard.Tags, tags) {
				t.Errorf("%x reads as %+v", question, heard)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, m := range []Message{request("198.18.1.2", "198.18.1.1"), request("2001:2::2", "2001:2::1")} {
		frame, _ := m.Frame()
		f.Add(frame)
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		m, ok := Parse(frame)
		if !ok || !m.Request {
			return
		}
		if reply, err := m.Reply(holder).Frame(); err == nil && !bytes.Equal(reply[6:12], holder) {
			t.Errorf("the reply %x is not from us", reply)
		}
	})
}
