# Simulates and times the example. Everything that it writes goes to target/.
SIM := target/sim
SYNTH := target/synth
CHECKS := generated/verification

# A cell library for OpenSTA. This one is in Debian's qflow-tech-osu018.
LIBERTY ?= /usr/share/qflow/tech/osu018/osu018_stdcells.lib
PLATFORM ?= $(if $(filter Darwin,$(shell uname)),macos-x64,linux-x64)
FIRTOOL ?= target/firtool/org.chipsalliance/llvm-firtool/$(PLATFORM)/bin/firtool

.PHONY: run runaway sta ice40
.DELETE_ON_ERROR:

# A passing run, which leaves waves.vcd and coverage.info.
run: $(SIM)/VTop
	cd $(SIM) && ./VTop && verilator_coverage --write-info coverage.info coverage.dat

# A run that fails the timer's assertion.
runaway: $(SIM)/VTop
	cd $(SIM) && ./VTop +runaway

$(SIM)/VTop: sim/bench.cpp $(wildcard generated/*.sv)
	mkdir -p $(SIM)
	verilator --cc --exe --build -j 2 --assert --trace --trace-underscore --coverage-line -Wno-fatal \
	  --top-module Top --Mdir $(SIM) -I$(CHECKS) -I$(CHECKS)/assert \
	  generated/*.sv $(CHECKS)/assert/*.sv "$(CURDIR)/sim/bench.cpp" > $(SIM)/build.log

# Yosys and OpenSTA, at a clock that is too fast. In sta.rpt the flip-flops are named after their
# registers, as OpenROAD's flow does; in anonymous.rpt only anonymous.v knows them.
sta: $(SYNTH)/sta.rpt $(SYNTH)/anonymous.rpt

# Yosys and nextpnr, which leave ice40.log and its netlist, ice40.json.
ice40: $(SYNTH)/ice40.log

target/firtool/%:
	mvn -B -q dependency:unpack -DoutputDirectory=target/firtool \
	  -Dartifact=org.chipsalliance:llvm-firtool:$$(sed -n '1s/.*firtool-//p' generated/Top.sv):jar:$(PLATFORM)
	chmod +x $@

# Yosys refuses what firtool writes by default.
$(SYNTH)/Top.sv: generated/Top.fir $(filter target/%,$(FIRTOOL))
	mkdir -p $(SYNTH)
	$(FIRTOOL) $< -o $@ --disable-all-randomization --disable-layers=Verification \
	  --lowering-options=disallowLocalVariables,disallowPackedArrays

$(SYNTH)/sta.v: RENAME := rename -wire t:*DFF*;
$(SYNTH)/sta.v $(SYNTH)/anonymous.v: $(SYNTH)/Top.sv
	yosys -q -p 'read_verilog -sv $<; synth -flatten -top Top; $(RENAME) dfflibmap -liberty $(LIBERTY)' \
	  -p 'abc -liberty $(LIBERTY); splitnets; opt_clean; write_verilog -noexpr -noattr $@'

$(SYNTH)/%.rpt: $(SYNTH)/%.v synth/timing.tcl
	LIBERTY=$(LIBERTY) NETLIST=$< sta -no_splash -exit synth/timing.tcl > $@

$(SYNTH)/ice40.log: $(SYNTH)/Top.sv
	yosys -q -p 'read_verilog -sv $<; synth_ice40 -top Top -json $(SYNTH)/ice40.json'
	nextpnr-ice40 -q --hx8k --package ct256 --json $(SYNTH)/ice40.json --freq 250 --timing-allow-fail -l $@
