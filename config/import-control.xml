<?xml version="1.0"?>
<!DOCTYPE import-control PUBLIC "-//Checkstyle//DTD ImportControl Configuration 1.4//EN"
    "https://checkstyle.org/dtds/import_control_1_4.dtd">
<!--
  What each package may import; a subpackage inherits its parent's rules unless they are local-only.
  Within a module the packages stand in order, and each uses only those above it.
  "\.[A-Z].*" means the classes of a package without its subpackages.
-->
<import-control pkg="io.lstrack">
  <allow pkg="java"/>
  <allow pkg="javax"/>
  <allow pkg="org.jspecify"/>

  <subpackage name="core">
    <allow class="io\.lstrack\.core(\.internal)?\.[A-Z].*" regex="true"/>
    <file name="Tracker|Model" regex="true">
      <allow pkg="io.lstrack.core.internal.config"/>
    </file>
    <file name="Simulation">
      <allow pkg="io\.lstrack\.core\.internal\.(plan|host)" regex="true"/>
    </file>
    <subpackage name="internal">
      <subpackage name="text">
        <allow pkg="org.apache.commons.csv"/>
      </subpackage>
      <subpackage name="config">
        <allow pkg="org.snakeyaml"/>
        <allow pkg="io\.lstrack\.core\.internal\.(text|config)" regex="true"/>
      </subpackage>
      <subpackage name="records|matlab" regex="true">
        <allow pkg="io\.lstrack\.core\.internal\.(text|matlab)" regex="true"/>
      </subpackage>
      <subpackage name="algebra">
        <allow pkg="org.ejml"/>
      </subpackage>
      <subpackage name="filter">
        <allow pkg="io.lstrack.core.internal.algebra"/>
      </subpackage>
      <subpackage name="law">
        <allow pkg="org.ejml"/>
        <allow pkg="io\.lstrack\.core\.internal\.(algebra|law)" regex="true"/>
      </subpackage>
      <subpackage name="format1">
        <allow pkg="org.ejml"/>
        <allow pkg="io\.lstrack\.core\.internal\.(algebra|law)" regex="true"/>
      </subpackage>
      <subpackage name="residuals">
        <allow pkg="io\.lstrack\.core\.internal\.(algebra|law)" regex="true"/>
      </subpackage>
      <subpackage name="plan">
        <allow pkg="io\.lstrack\.core\.internal\.(algebra|filter|law|format1|plan)" regex="true"/>
      </subpackage>
      <subpackage name="exchange">
        <allow pkg="io\.lstrack\.core\.internal\.(residuals|plan|exchange)" regex="true"/>
      </subpackage>
      <subpackage name="storage">
        <allow pkg="io.lstrack.core.internal.plan"/>
      </subpackage>
      <subpackage name="time">
        <allow pkg="io\.lstrack\.core\.internal\.(algebra|plan|exchange|storage|time)" regex="true"/>
      </subpackage>
      <subpackage name="routing">
        <allow pkg="io\.lstrack\.core\.internal\.(plan|exchange|storage|time)" regex="true"/>
      </subpackage>
      <subpackage name="agent">
        <allow pkg="io\.lstrack\.core\.internal\.(filter|algebra|law|residuals|plan|exchange|time)" regex="true"/>
      </subpackage>
      <subpackage name="link">
        <allow pkg="io\.lstrack\.core\.internal\.(residuals|plan|exchange|time|link)" regex="true"/>
      </subpackage>
      <subpackage name="host">
        <allow pkg="io\.lstrack\.core\.internal\.(plan|exchange|storage|time|routing|agent|link)" regex="true"/>
      </subpackage>
    </subpackage>
    <subpackage name="readings">
      <allow pkg="io.lstrack.core.internal.text"/>
    </subpackage>
    <subpackage name="importers">
      <allow pkg="io\.lstrack\.core\.(internal\.(text|matlab)|importers)" regex="true"/>
    </subpackage>
    <subpackage name="check">
      <allow pkg="io\.lstrack\.core\.internal\.(filter|algebra|law|residuals|plan|exchange)" regex="true"/>
    </subpackage>
  </subpackage>

  <subpackage name="schemas">
    <allow pkg="com.fasterxml.jackson"/>
    <allow pkg="org.apache.avro"/>
    <allow pkg="org.apache.kafka.common"/>
    <allow pkg="org.slf4j"/>
    <allow pkg="io.lstrack.schemas"/>
  </subpackage>

  <subpackage name="embedded">
    <allow pkg="com.fasterxml.jackson"/>
    <allow pkg="com.sun.net.httpserver"/>
    <allow pkg="kafka.server"/>
    <allow pkg="org.apache.avro"/>
    <allow pkg="org.apache.kafka"/>
    <allow class="io.lstrack.core.BadInputException"/>
  </subpackage>

  <subpackage name="producers">
    <allow pkg="org\.apache\.kafka\.(clients|common)" regex="true"/>
    <allow class="io\.lstrack\.(core|core\.internal|core\.readings|schemas)\.[A-Z].*" regex="true"/>
    <allow class="io.lstrack.core.internal.config.ClientProperties"/>
    <allow pkg="io.lstrack.producers.internal" local-only="true"/>
    <file name="ConstantRows">
      <allow pkg="io.lstrack.core.internal.algebra"/>
    </file>
  </subpackage>

  <subpackage name="streams">
    <allow pkg="org\.apache\.kafka\.(clients|common|streams)" regex="true"/>
    <allow pkg="org.slf4j"/>
    <allow class="io\.lstrack\.(core|core\.internal|schemas)\.[A-Z].*" regex="true"/>
    <allow class="io.lstrack.core.internal.config.ClientProperties"/>
    <allow pkg="io.micrometer.core" local-only="true"/>
    <allow pkg="io\.lstrack\.(core\.internal\.(plan|routing|link)|streams\.internal)" regex="true" local-only="true"/>
    <file name="TrackerChange">
      <allow pkg="io\.lstrack\.(core\.(check|internal\.(law|time|plan))|streams\.internal)" regex="true"/>
    </file>
    <subpackage name="internal">
      <allow pkg="io\.lstrack\.(core\.internal\.plan|streams\.internal)" regex="true" local-only="true"/>
      <subpackage name="metrics">
        <allow pkg="io.micrometer.core"/>
        <allow pkg="io\.lstrack\.(core\.internal\.(agent|link)|streams\.internal\.metrics)" regex="true"/>
      </subpackage>
      <subpackage name="broker">
        <allow pkg="io\.lstrack\.core\.internal\.(plan|exchange|storage|link|records)" regex="true"/>
        <allow pkg="io\.lstrack\.streams\.internal\.(metrics|broker)" regex="true"/>
      </subpackage>
      <subpackage name="topology">
        <allow pkg="io\.lstrack\.core\.internal\.(plan|exchange|storage|routing|agent|link|host|records)" regex="true"/>
        <allow class="io\.lstrack\.schemas\.internal\.Documents.*" regex="true"/>
        <allow pkg="io\.lstrack\.streams\.internal\.(metrics|broker|topology)" regex="true"/>
      </subpackage>
    </subpackage>
  </subpackage>

  <!-- The commands use the public API. Each use of another module's internals is listed by class. -->
  <subpackage name="cli.internal">
    <allow pkg="org\.apache\.kafka\.(clients|common|streams)" regex="true"/>
    <allow pkg="org.slf4j"/>
    <allow pkg="picocli"/>
    <allow class="io\.lstrack\.(core(\.check|\.importers|\.readings)?|schemas|producers|streams)\.[A-Z].*" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.(Names|WarningCounts)" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.config\.ClientProperties.*" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.text\.(Durations|Spelling|Spreadsheets|Times)" regex="true"/>
    <allow pkg="io.lstrack.cli.internal" local-only="true"/>
    <subpackage name="output">
      <allow pkg="com.fasterxml.jackson"/>
      <allow pkg="me.tongfei.progressbar"/>
    </subpackage>
    <subpackage name="flags">
      <allow pkg="io.lstrack.cli.internal.output"/>
    </subpackage>
    <subpackage name="cluster">
      <allow pkg="io.lstrack.cli.internal.process"/>
      <allow class="io.lstrack.embedded.internal.EmbeddedCluster"/>
      <allow class="io\.lstrack\.schemas\.internal\.(RegistryConnection|Settings)" regex="true"/>
    </subpackage>
    <subpackage name="dashboard">
      <allow pkg="com.sun.net.httpserver"/>
      <allow pkg="io.micrometer"/>
      <allow pkg="io\.lstrack\.cli\.internal\.(process|output|dashboard)" regex="true"/>
      <allow class="io\.lstrack\.core\.internal\.plan\.(Address|Layout)" regex="true"/>
      <allow class="io.lstrack.streams.internal.broker.Clients"/>
    </subpackage>
    <subpackage name="batch">
      <allow pkg="io\.lstrack\.cli\.internal\.(process|output|flags|cluster|batch)" regex="true"/>
      <allow class="io\.lstrack\.core\.internal\.\w+\.(AgentStatus|Change|Plan|Router)" regex="true"/>
      <allow class="io\.lstrack\.streams\.internal\.\w+\.(Activity|RecordCodec|SiteTopology)" regex="true"/>
      <allow class="io.lstrack.streams.internal.Instance"/>
    </subpackage>
    <subpackage name="demo">
      <allow pkg="io.micrometer.core"/>
      <allow pkg="io\.lstrack\.cli\.internal\.(process|flags|cluster|dashboard)" regex="true"/>
      <allow class="io.lstrack.embedded.internal.EmbeddedCluster"/>
    </subpackage>
    <subpackage name="command">
      <allow pkg="io\.lstrack\.cli\.internal\.(process|output|flags|cluster|dashboard)" regex="true"/>
      <allow class="io.lstrack.embedded.internal.EmbeddedCluster"/>
      <allow class="io.lstrack.producers.internal.FileReplay"/>
      <allow class="io.lstrack.streams.internal.broker.Topics"/>
      <allow class="io.lstrack.streams.internal.topology.SourceTrial"/>
    </subpackage>
  </subpackage>

  <!-- These two may use anything, and no rule above lets anything use them. -->
  <subpackage name="testing|benchmarks" regex="true" strategyOnMismatch="allowed"/>
</import-control>
