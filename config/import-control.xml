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
    <allow class="io\.lstrack\.core(\.internal\.(support|input|math))?\.[A-Z].*" regex="true"/>
    <file name="Tracker|Model" regex="true">
      <allow pkg="io.lstrack.core.internal.input.config"/>
    </file>
    <file name="Simulation">
      <allow pkg="io\.lstrack\.core\.internal\.protocol\.(plan|host)" regex="true"/>
    </file>
    <subpackage name="internal.input">
      <subpackage name="text">
        <allow pkg="org.apache.commons.csv"/>
      </subpackage>
      <subpackage name="config">
        <allow pkg="org.snakeyaml"/>
        <allow pkg="io\.lstrack\.core\.internal\.input\.(text|config)" regex="true"/>
      </subpackage>
      <subpackage name="records|matlab" regex="true">
        <allow pkg="io\.lstrack\.core\.internal\.input\.(text|matlab)" regex="true"/>
      </subpackage>
    </subpackage>
    <subpackage name="internal.math">
      <allow pkg="org.ejml"/>
      <allow pkg="io.lstrack.core.internal.math.algebra"/>
      <subpackage name="law|residuals" regex="true">
        <allow pkg="io.lstrack.core.internal.math.law"/>
      </subpackage>
    </subpackage>
    <subpackage name="internal.protocol">
      <allow pkg="io.lstrack.core.internal.math"/>
      <allow class="io\.lstrack\.core\.internal\.protocol(\.plan)?\.[A-Z].*" regex="true"/>
      <subpackage name="change|exchange" regex="true">
        <allow pkg="io\.lstrack\.core\.internal\.protocol\.(change|exchange)" regex="true"/>
      </subpackage>
      <subpackage name="time|routing|link" regex="true">
        <allow pkg="io\.lstrack\.core\.internal\.protocol\.(change|exchange|storage|time|link)" regex="true"/>
      </subpackage>
      <subpackage name="agent">
        <allow pkg="io\.lstrack\.core\.internal\.protocol\.(change|exchange|time)" regex="true"/>
      </subpackage>
      <subpackage name="legacy">
        <allow pkg="org.ejml"/>
        <allow pkg="io\.lstrack\.core\.internal\.protocol\.(change|exchange|time|agent)" regex="true"/>
      </subpackage>
      <!-- Only hosts may use the package legacy. -->
      <subpackage name="host">
        <allow pkg="io.lstrack.core.internal.protocol"/>
      </subpackage>
      <subpackage name="driver">
        <allow pkg="io.lstrack.core.internal.input.records"/>
        <allow pkg="io\.lstrack\.core\.internal\.protocol\.(change|exchange|storage|time|routing|link|agent|host)" regex="true"/>
      </subpackage>
    </subpackage>
    <subpackage name="readings">
      <allow pkg="io.lstrack.core.internal.input.text"/>
    </subpackage>
    <subpackage name="importers">
      <allow pkg="io\.lstrack\.core\.(internal\.input\.(text|matlab)|importers)" regex="true"/>
    </subpackage>
    <subpackage name="check">
      <allow pkg="io.lstrack.core.internal.math"/>
      <allow class="io\.lstrack\.core\.internal\.protocol\.(Format|change\.Ballot|(plan|exchange)\..*)" regex="true"/>
    </subpackage>
  </subpackage>

  <subpackage name="schemas">
    <allow pkg="com.fasterxml.jackson"/>
    <allow pkg="org.apache.avro"/>
    <allow pkg="org.apache.kafka.common"/>
    <allow pkg="org.slf4j"/>
    <allow pkg="io.lstrack.schemas"/>
    <!-- Observations and times are read with the tracker's own parsers. -->
    <allow class="io\.lstrack\.core\.(BadInputException|Rejection|Timeline|internal\.support\.Names)" regex="true"/>
    <allow pkg="io\.lstrack\.core\.internal\.input\.(records|text)" regex="true"/>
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
    <allow class="io\.lstrack\.(core|core\.internal\.support|core\.readings|schemas)\.[A-Z].*" regex="true"/>
    <allow class="io.lstrack.core.internal.input.config.ClientProperties"/>
    <allow pkg="io.lstrack.producers.internal" local-only="true"/>
    <file name="ConstantRows">
      <allow pkg="io.lstrack.core.internal.math.algebra"/>
    </file>
  </subpackage>

  <!-- The processors reach the protocol through its package driver. Each internal class is listed. -->
  <subpackage name="streams">
    <allow pkg="org\.apache\.kafka\.(clients|common|streams)" regex="true"/>
    <allow pkg="org.slf4j"/>
    <allow class="io\.lstrack\.(core|schemas)\.[A-Z].*" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.support\.(Limits|Names|WarningCounts)" regex="true"/>
    <allow class="io.lstrack.core.internal.input.config.ClientProperties"/>
    <allow class="io\.lstrack\.core\.internal\.protocol\.driver\.(ModelHistory|SiteProtocol)" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.protocol\.(link\.LinkStatus|plan\.Sites)" regex="true" local-only="true"/>
    <allow pkg="io.micrometer.core" local-only="true"/>
    <allow pkg="io.lstrack.streams.internal" local-only="true"/>
    <file name="TrackerChange">
      <allow pkg="io\.lstrack\.(core\.check|streams\.internal)" regex="true"/>
      <allow class="io\.lstrack\.core\.internal\.(math\.law\.ClassicSettings|protocol\.plan\.Sites)" regex="true"/>
    </file>
    <subpackage name="internal">
      <allow class="io.lstrack.core.internal.protocol.plan.Layout"/>
      <allow pkg="io.lstrack.streams.internal" local-only="true"/>
      <subpackage name="metrics">
        <allow pkg="io.micrometer.core"/>
        <allow class="io\.lstrack\.core\.internal\.protocol\.\w+\.(AgentStatus|LinkStatus(\.Timing)?)" regex="true"/>
        <allow pkg="io.lstrack.streams.internal.metrics"/>
      </subpackage>
      <subpackage name="broker">
        <allow class="io.lstrack.core.internal.input.records.RecordReader"/>
        <allow class="io\.lstrack\.core\.internal\.protocol\.\w+\.(Journal|Message\.EndOffsets|Routers|SiteBorder)" regex="true"/>
        <allow pkg="io\.lstrack\.streams\.internal\.(metrics|broker)" regex="true"/>
      </subpackage>
      <subpackage name="topology">
        <allow class="io\.lstrack\.core\.internal\.input\.records\.(RecordReader|RecordReadings)" regex="true"/>
        <allow class="io\.lstrack\.core\.internal\.protocol\.driver\.(PartitionHost|PartitionRouter|ProtocolOutput|SiteBorder|StoredOffset)" regex="true"/>
        <allow class="io\.lstrack\.core\.internal\.protocol\.\w+\.(Address|AgentStatus|Journal|LinkStatus|Message\.(EndOffsets|Tick)|Store)" regex="true"/>
        <allow class="io\.lstrack\.schemas\.internal\.Documents(\.Document)?" regex="true"/>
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
    <allow class="io\.lstrack\.core\.internal\.support\.(GroupOwners|Names|WarningCounts)" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.input\.config\.ClientProperties.*" regex="true"/>
    <allow class="io\.lstrack\.core\.internal\.input\.text\.(Durations|Spelling|Spreadsheets|Times)" regex="true"/>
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
      <allow class="io\.lstrack\.core\.internal\.protocol\.plan\.(Address|Layout)" regex="true"/>
      <allow class="io.lstrack.streams.internal.broker.Clients"/>
    </subpackage>
    <subpackage name="batch">
      <allow pkg="io\.lstrack\.cli\.internal\.(process|output|flags|cluster|batch)" regex="true"/>
      <allow class="io\.lstrack\.core\.internal\.protocol\.\w+\.(AgentStatus|Change|Plan|SiteProtocol|Sites)" regex="true"/>
      <allow class="io\.lstrack\.streams\.internal\.\w+\.(Activity|OversizedLists|RecordCodec|SiteTopology)" regex="true"/>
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
