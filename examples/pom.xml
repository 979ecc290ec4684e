<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>demo</groupId>
  <artifactId>timer-demo</artifactId>
  <version>1.0.0</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <scala.version>2.13.16</scala.version>
    <chisel.group>org.chipsalliance</chisel.group>
    <chisel.name>chisel</chisel.name>
    <chisel.version>7.14.0</chisel.version>
    <exec.mainClass>demo.Emit</exec.mainClass>
    <exec.args>generated</exec.args>
  </properties>

  <dependencies>
    <dependency>
      <groupId>${chisel.group}</groupId>
      <artifactId>${chisel.name}_2.13</artifactId>
      <version>${chisel.version}</version>
    </dependency>
  </dependencies>

  <build>
    <defaultGoal>scala:compile exec:java</defaultGoal>
    <plugins>
      <plugin>
        <groupId>net.alchim31.maven</groupId>
        <artifactId>scala-maven-plugin</artifactId>
        <version>4.9.10</version>
        <configuration>
          <scalaVersion>${scala.version}</scalaVersion>
          <args>
            <arg>-language:reflectiveCalls</arg>
            <arg>-Ymacro-annotations</arg>
          </args>
          <compilerPlugins>
            <compilerPlugin>
              <groupId>${chisel.group}</groupId>
              <artifactId>${chisel.name}-plugin_${scala.version}</artifactId>
              <version>${chisel.version}</version>
            </compilerPlugin>
          </compilerPlugins>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
    </plugins>
  </build>
</project>
