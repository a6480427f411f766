package api

import (
	"testing"

	"github.com/hedgeway/hedgeway/internal/compat"
)

func TestReleasedErrorCodesKeepTheirStatus(t *testing.T) {
	t.Parallel()
	facts := compat.Facts{}
	for code, status := range statuses {
		facts.Add("%s %d", code, status)
	}
	compat.Check(t, "errors.txt", facts)
}
