GOLANGCI_LINT_VERSION = 2.12.2
export CGO_ENABLED = 0

.PHONY: build test test-go-kernel test-race test-neon test-arm64 test-long lint generate bench dist

build:
	go build .

test:
	go test ./...

# The pure-Go kernel is what processors without AVX2 or NEON run.
test-go-kernel:
	TAILPATH_KERNEL=go go test -count=1 -run 'MatchesTheReference|ShocksMatch|ClosedForm|Compounding|DigitsDepend' ./finance/risk
	TAILPATH_KERNEL=go go test -count=1 -short ./internal/kernel/... ./internal/workbench/...

# The detector slows a simulation tenfold, so of the screens' tests it gets those that run the most jobs at once.
test-race:
	CGO_ENABLED=1 go test -race -short ./tui/internal/... ./sampler/... ./internal/parallel/... ./internal/workbench/...
	CGO_ENABLED=1 go test -race -short -run 'FromOpeningFiles|FromABreach|Cancel' ./tui

# These two need qemu-user. The first holds the NEON kernels to their Go twins, and to the reference values.
test-neon:
	GOARCH=arm64 go vet ./internal/kernel/...
	GOARCH=arm64 go test -exec qemu-aarch64 ./internal/kernel/...
	GOARCH=arm64 go test -exec qemu-aarch64 -run 'DerivativesAreExact|FitsMatchTheReference' ./finance/garch
	GOARCH=arm64 go test -exec qemu-aarch64 -run 'OnEveryKernel/neon/paper' -short ./finance/risk

test-arm64:
	GOARCH=arm64 TAILPATH_TEST_EMULATOR=qemu-aarch64 go test -exec qemu-aarch64 -timeout 60m ./...

# Adds the statistical checks that take minutes.
test-long:
	TAILPATH_LONG_TESTS=1 go test -timeout 60m ./...

GOLANGCI_LINT = bin/golangci-lint-$(GOLANGCI_LINT_VERSION)/bin/golangci-lint

# A ready build takes seconds, where micromamba is installed. Compiling it takes minutes.
$(GOLANGCI_LINT):
	micromamba create -q -y -p $(abspath $(@D)/..) -c conda-forge golangci-lint=$(GOLANGCI_LINT_VERSION) 2>/dev/null || \
		GOBIN=$(abspath $(@D)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_LINT_VERSION)

lint: $(GOLANGCI_LINT)
	go vet ./...
	$(GOLANGCI_LINT) run ./...
	cd internal/kernel/generate && go vet ./... && $(abspath $(GOLANGCI_LINT)) run ./...

generate:
	go generate ./...

bench:
	go run ./bench

dist:
	scripts/dist
