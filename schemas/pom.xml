<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.lstrack</groupId>
    <artifactId>lstrack</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>lstrack-schemas</artifactId>
  <description>The records on a tracker's topics, their serdes and a Schema Registry client</description>

  <properties>
    <!-- Avro's generated records are Externalizable, with fields that javac 18 and later warn of. -->
    <generated.lint>-serial</generated.lint>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.lstrack</groupId>
      <artifactId>lstrack-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.avro</groupId>
      <artifactId>avro</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/avro</directory>
        <targetPath>io/lstrack/schemas</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>-Xlint:${generated.lint}</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.apache.avro</groupId>
        <artifactId>avro-maven-plugin</artifactId>
        <version>${avro.version}</version>
        <configuration>
          <stringType>String</stringType>
          <recordSpecificClass>io.lstrack.schemas.TrustedRecord</recordSpecificClass>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>schema</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <execution>
            <id>regenerate</id>
            <phase>initialize</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <!-- Avro generates a class anew only if it is older than its schema, or gone. -->
                <dependset>
                  <srcfilelist dir="src/main/ant" files="Estimate.members"/>
                  <targetfilelist dir="${project.build.directory}/generated-sources/avro/io/lstrack/schemas"
                                  files="Estimate.java"/>
                </dependset>
              </target>
            </configuration>
          </execution>
          <execution>
            <phase>process-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="generated" value="${project.build.directory}/generated-sources/avro/io/lstrack/schemas"/>
                <!-- Avro's classes cut a time down to the millisecond. Above 500 Hz that can move an observation
                     into the step before, which rounding to the nearest millisecond never does. -->
                <replaceregexp file="${generated}/Observation.java"
                               match="= (\w+)\.truncatedTo" replace="= \1.plusNanos(499_999).truncatedTo"
                               flags="g" encoding="UTF-8"/>
                <!-- A program that knows only the released fields must still make whole estimates, with the
                     constructor or with setters. New fields come last, and each release keeps its constructor. -->
                <loadfile property="members" srcFile="src/main/ant/Estimate.members" encoding="UTF-8"/>
                <replace file="${generated}/Estimate.java" token="public Estimate() {}" value="${members}"
                         encoding="UTF-8"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The records' constructors set defaults through their own methods. Older JDKs lack the lint for that. -->
    <profile>
      <id>newer-lint</id>
      <activation>
        <jdk>[21,)</jdk>
      </activation>
      <properties>
        <generated.lint>-serial,-this-escape</generated.lint>
      </properties>
    </profile>
  </profiles>
</project>
