package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // Instructions read as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// loop emits: for ; i < end; i += step { body }.
func loop(i, end reg.Register, step int, body func()) {
	JMP(LabelRef("test"))
	Label("next")
	body()
	ADDQ(U8(step), i)
	Label("test")
	CMPQ(i, end)
	JL(LabelRef("next"))
}

// unlessNil emits body, to be skipped if the array is nil.
func unlessNil(array Mem, label string, body func()) {
	TESTQ(array.Base, array.Base)
	JZ(LabelRef(label))
	body()
	Label(label)
}

// scalar is the memory of a parameter.
func scalar(name string) Mem {
	param, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return param.Addr
}

// stepRow emits the solver's function of that name.
func (v isa) stepRow() {
	v.routine("stepRow", func() {
		s := Dereference(Param("s"))
		courant, running, payoff := firstValue(s.Field("courant")), firstValue(s.Field("running")), firstValue(s.Field("payoff"))
		dst, src, stride := firstValue(Param("dst")), firstValue(Param("src")), Load(s.Field("stride"), GP64())
		above := address(src.Idx(stride, 4))
		NEGQ(stride)
		below := address(src.Idx(stride, 4))
		i, stop := Load(Param("from"), GP64()), v.broadcast(scalar("stop"))
		loop(i, Load(Param("to"), GP64()), v.lanes, func() {
			here := src.Idx(i, 4)
			value := v.load(here)
			dx := v.sub(value, v.min(v.min(value, here.Offset(-4)), here.Offset(4)))
			dy := v.sub(value, v.min(v.min(value, below.Idx(i, 4)), above.Idx(i, 4)))
			minusProduct(value, v.sqrt(plusProduct(v.mul(dx, dx), dy, dy)), courant.Idx(i, 4))
			unlessNil(running, "stopping", func() { VADDPS(running.Idx(i, 4), value, value) })
			unlessNil(payoff, "store", func() { plusProduct(minusProduct(value, stop, value), stop, payoff.Idx(i, 4)) })
			VMOVUPS(value, dst.Idx(i, 4))
		})
	})
}

// stayPut emits the solver's function of that name.
func (v isa) stayPut() {
	v.routine("stayPut", func() {
		eq := Dereference(Param("eq"))
		weight, shifted := firstValue(eq.Field("weight")), firstValue(eq.Field("terminal"))
		u, times, terminal := firstValue(Param("u")), firstValue(Param("time")), firstValue(Param("terminal"))
		i, rate, base := zero(), v.broadcast(scalar("rate")), v.broadcast(scalar("base"))
		loop(i, Load(Param("u").Len(), GP64()), v.lanes, func() {
			time, q := v.load(times.Idx(i, 4)), v.load(terminal.Idx(i, 4))
			store := func(array Mem, open Op, closed float32) {
				VMOVUPS(v.ifLess(v.max(time, q), constant(far), open, v.load(constant(closed))), array.Idx(i, 4))
			}
			odds := v.min(v.add(v.mul(rate, time), constant(minOdds)), constant(maxOdds))
			store(weight, v.div(odds, v.add(odds, constant(1))), 1)
			store(shifted, v.sub(q, base), blocked)
			store(u, v.sub(q, base), far)
		})
	})
}

// restoreBase emits the solver's function of that name.
func (v isa) restoreBase() {
	v.routine("restoreBase", func() {
		values, terminal, i, base := firstValue(Param("u")), firstValue(Param("terminal")), zero(), v.broadcast(scalar("base"))
		loop(i, Load(Param("u").Len(), GP64()), v.lanes, func() {
			u, q := v.load(values.Idx(i, 4)), v.load(terminal.Idx(i, 4))
			restored := v.ifLess(u, v.sub(q, base), v.min(v.add(u, base), q), q)
			VMOVUPS(v.ifLess(u, constant(far), restored, u), values.Idx(i, 4))
		})
	})
}

// eachPair emits: for i := range dst { dst[i] = f(dst[i], src[i]) }.
func (v isa) eachPair(f func(dst, src Op) Op) {
	dst, src, i := firstValue(Param("dst")), firstValue(Param("src")), zero()
	loop(i, Load(Param("dst").Len(), GP64()), v.lanes, func() {
		VMOVUPS(f(v.load(dst.Idx(i, 4)), src.Idx(i, 4)), dst.Idx(i, 4))
	})
}

// combine emits a routine that applies f to dst and src.
func (v isa) combine(name string, f func(dst, src Op) Op) {
	v.routine(name, func() { v.eachPair(f) })
}

// addScaled emits the solver's function of that name.
func (v isa) addScaled() {
	v.routine("addScaled", func() {
		w := v.broadcast(scalar("w"))
		v.eachPair(func(dst, src Op) Op { return v.add(dst, v.mul(w, src)) })
	})
}

// least emits the solver's function of that name.
func (v isa) least() {
	Implement("least" + v.name)
	values, i, lowest := firstValue(Param("v")), zero(), v.vector()
	VMOVUPS(constant(float32(math.Inf(1))), lowest)
	loop(i, Load(Param("v").Len(), GP64()), v.lanes, func() { VMINPS(values.Idx(i, 4), lowest, lowest) })
	result := v.lowestLane(lowest)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}

// stepCosts emits the solver's function of that name, four speeds at a time.
func (v isa) stepCosts() {
	v.routine("stepCosts", func() {
		dst, speed, i := firstValue(Param("dst")), firstValue(Param("speed")), zero()
		h, plusZero, invalid := YMM(), v.load(constant(0)), XMM()
		VBROADCASTSD(scalar("h"), h)
		VMOVUPS(constant(0), invalid)
		loop(i, Load(Param("dst").Len(), GP64()), 4, func() {
			cost, mask := XMM(), XMM()
			Comment("Adding 0 turns -0 into +0. Any other negative speed gives a cost below the least.")
			VCVTPD2PSY(v.binary(VDIVPD, h, v.binary(VADDPD, plusZero, speed.Idx(i, 8))), cost)
			VCMPPS(notAtLeast, constant(minCost), cost, mask)
			VORPS(mask, invalid, invalid)
			VCMPPS(greaterThan, constant(maxCost), cost, mask)
			VBLENDVPS(mask, constant(blocked), cost, cost)
			VMOVUPS(cost, dst.Idx(i, 4))
		})
		ok := GP8()
		VTESTPS(invalid, invalid)
		SETEQ(ok)
		Store(ok, ReturnIndex(0))
	})
}

// prefetchTile emits the solver's function of that name.
func prefetchTile() {
	Implement("prefetchTile")
	tile := Mem{Base: Load(Param("tile"), GP64())}
	for row := range tileSide {
		PREFETCHT1(tile.Offset(row * rowBytes))
	}
	RET()
}
