package netif

import (
	"github.com/safchain/ethtool"
)

// Versions gives those of an interface's kernel driver and of its NIC's firmware.
func Versions(name string) (driver, firmware string, err error) {
	tool, err := ethtool.NewEthtool()
	if err != nil {
		return "", "", err
	}
	defer tool.Close()
	info, err := tool.DriverInfo(name)
	return info.Version, info.FwVersion, err
}

// KeepMTU returns a function that puts an interface's MTU back to what it is now.
func KeepMTU(name string) (restore func() error, err error) {
	before, err := Lookup(name)
	return func() error {
		if now, err := Lookup(name); err != nil || now.MTU == before.MTU {
			return err
		}
		return SetMTU(name, before.MTU)
	}, err
}
