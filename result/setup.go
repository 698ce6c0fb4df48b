package result

import "encoding/json"

// Setup is what was measured, and with what.
type Setup struct {
	// Device is the user's own description of the device and its configuration.
	Device string `json:"device,omitempty"`
	// Traffic describes the traffic profile in words.
	Traffic string `json:"traffic,omitempty"`
	// FrameSize is the mean over all that is sent, in bytes with FCS and tags; 0 if unknown.
	FrameSize float64 `json:"frame_size,omitempty"`
	// Senders is the number of ports that share a load; 0 if unknown.
	Senders int `json:"sending_ports,omitempty"`
	// PortShares are each port's share of a load; absent if the sending ports send alike.
	PortShares []float64 `json:"port_shares,omitempty"`
	// LineRate is the load that fills the fullest port; 0 if they have none.
	LineRate float64 `json:"line_rate,omitempty"`

	MinLoad       float64    `json:"min_load,omitempty"`
	MaxLoad       float64    `json:"max_load,omitempty"`
	MaxLoadSource LoadSource `json:"max_load_source,omitempty"`

	// Required is the load of "require", or 0. In the suite, each frame size has its own.
	Required float64 `json:"required_load,omitempty"`

	// Either Generator and Waits are set, or Measurer, the command of an external one.
	Generator *GeneratorInfo `json:"generator,omitempty"`
	Waits     *Waits         `json:"waits,omitempty"`
	Measurer  string         `json:"measurer,omitempty"`

	// Settings are all settings as resolved from flags, files and defaults: a JSON object.
	Settings json.RawMessage `json:"settings,omitempty"`
	// Uncompared are the paths in Settings, such as "out", that a comparison of two runs ignores.
	Uncompared []string `json:"uncompared_settings,omitempty"`
}

// LoadSource says where max load came from.
type LoadSource string

// The sources of max load.
const (
	FromUser     LoadSource = "user"
	FromLineRate LoadSource = "line_rate"
	FromCeiling  LoadSource = "ceiling" // the most that the generator sustains
)

// Waits are the generator's pauses, in seconds.
type Waits struct {
	Drain      float64 `json:"drain"`       // the longest wait for frames in flight
	FixedDrain bool    `json:"fixed_drain"` // the whole of Drain is always spent
	Settle     float64 `json:"settle"`      // from the end of the drain to the next trial
}
