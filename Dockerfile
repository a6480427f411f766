# docker build --build-arg VERSION=v1.0.0 -t hedgeway:v1.0.0 .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION=dev
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /out/hedgeway ./cmd/server
RUN mkdir /out/data

FROM scratch
# The certificates are for a PostgreSQL that is reached over TLS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/hedgeway /hedgeway
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
ENV HEDGEWAY_LISTEN=:8080 HEDGEWAY_DATA_DIR=/data HEDGEWAY_LOG_FORMAT=json
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["/hedgeway", "--health-check"]
ENTRYPOINT ["/hedgeway"]
