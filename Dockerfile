FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -DskipTests -pl cli -am package \
 && mkdir /opt/lstrack \
 && tar -xzf cli/target/lstrack-*.tar.gz -C /opt/lstrack --strip-components=1

FROM eclipse-temurin:17-jre
RUN useradd --uid 10001 --user-group --create-home --home-dir /var/lib/lstrack lstrack
COPY --from=build /opt/lstrack /opt/lstrack
USER 10001:10001
WORKDIR /opt/lstrack
ENV JAVA_OPTS="-XX:MaxRAMPercentage=60 -XX:+ExitOnOutOfMemoryError"
EXPOSE 8080

# Bash can speak enough HTTP, so the check relies on no tool that the base image might drop.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /health/ready HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200'"]

ENTRYPOINT ["/opt/lstrack/bin/lstrack"]
CMD ["run", "examples/quickstart/tracker.yaml", "--state-dir", "/var/lib/lstrack", "--http-host", "0.0.0.0", "--http-port", "8080"]
