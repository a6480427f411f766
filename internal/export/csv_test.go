package export

import "testing"

func TestTextCellsCannotBecomeFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"A-11": "A-11", "[-3, 4]": "[-3, 4]", "Süd; 1": "Süd; 1",
		"=1+1": "'=1+1", "+A1": "'+A1", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1", " \t=1": "' \t=1",
		"a;=1;+2": "a;'=1;'+2", "a\n@b": "a\n'@b", `a;"=1`: `a;'"=1`,
	} {
		if got := textCell(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
